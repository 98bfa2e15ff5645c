//! Drives the service over HTTP.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};

use serde_json::{Value, json};

struct Client(SocketAddr);

impl Client {
    fn send(&self, request: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(self.0).unwrap();
        let headers = "Host: localhost\r\nConnection: close\r\nContent-Type: application/json";
        write!(
            stream,
            "{request} HTTP/1.1\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )
        .unwrap();

        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn decide(&self, user: &str, action: &str) -> Value {
        let request = json!({"user": user, "action": action, "document": "plan"});
        let (status, body) = self.send("POST /decisions", &request.to_string());
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }
}

#[test]
fn it_decides_explains_and_takes_changes() {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let client = Client(listener.local_addr().unwrap());
    runtime.spawn(async { axum::serve(listener, demolog_example_service::service()).await });

    let facts = "member_of(ann, ops). member_of(ops, staff). member_of(staff, ops).
                 grant(staff, write, plan).";
    assert_eq!(client.send("POST /facts", facts).0, 200);
    let allowed = client.decide("ann", "read");
    assert!(allowed["because"].as_array().unwrap().contains(&json!("grant(staff,write,plan)")));
    assert_eq!(client.decide("eve", "write")["remedies"], json!([["member_of(eve,staff)"]]));
    assert_eq!(client.decide("ann", "share")["remedies"], json!([]));

    for (text, cause) in [
        ("suspended(ann).\nsuspnded(eve).", "text:2:1: nothing declares or calls suspnded/1"),
        ("grant(ops, plan).", "did you mean grant/3?"),
        ("grant(ops, wirte, plan).", "expected action, found atom"),
    ] {
        let (status, message) = client.send("POST /facts", text);
        assert!(status == 422 && message.contains(cause), "{message}");
    }
    let unknown_action = r#"{"user": "ann", "action": "fly", "document": "plan"}"#;
    assert_eq!(client.send("POST /decisions", unknown_action).0, 422);

    // Each answer comes from one state of the facts, and so has its reason.
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            let eve = r#"{"member": "eve", "group": "ops"}"#;
            for request in ["PUT /members", "DELETE /members"].repeat(20) {
                assert_eq!(client.send(request, eve).0, 200);
            }
        });
        while !writer.is_finished() {
            let answer = client.decide("eve", "read");
            let reasons = if answer["decision"] == "allowed" { "because" } else { "remedies" };
            assert_ne!(answer[reasons], json!([]), "{answer}");
        }
    });

    assert_eq!(client.decide("ann", "read")["decision"], "allowed");
    assert_eq!(client.send("POST /facts", "suspended(ann).").0, 200);
    assert_eq!(client.decide("ann", "read")["remedies"], json!([["retract(suspended(ann))"]]));
}
