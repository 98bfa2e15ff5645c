//! Facts from tables, as people and spreadsheets save them.

use demolog::Table;

use crate::{answers, program};

const SHOP: &str = "
    :- type size ---> small ; extra_large.
    :- pred item(name: atom, size: size, unit_price: float, count: int).
    :- dynamic(item/4).";

fn facts(file: &str, bytes: &[u8], goal: &str) -> Result<Vec<String>, String> {
    let (directory, mut program) = (tempfile::tempdir().unwrap(), program(SHOP));
    std::fs::write(directory.path().join(file), bytes).unwrap();
    let outcome = program.load_table(&Table::new(directory.path().join(file)));
    let found = answers(&program, goal);
    assert!(outcome.is_ok() || found.is_empty());
    outcome.map(|()| found).map_err(|error| error.to_string())
}

#[test]
fn every_form_gives_the_same_facts() {
    let clean = "name,size,unit_price,count\ncafé,small,2.5,1200\n007,extra_large,3,1\n";
    let utf16: Vec<u8> = format!("\u{feff}{}", clean.replace(',', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let forms: [(&str, &[u8]); 8] = [
        ("item.csv", clean.as_bytes()),
        ("item.tsv", &utf16),
        ("Item.CSV", b"Name;SIZE;Unit Price;Count\r\ncaf\xe9;Small;2,5;1.200\r\n007;Extra large;3;1\r\n"),
        ("item.csv", "Stock, May,,\n,,,\nname,size,unit_price,count\ncafé,small,2.5,\"1,200\"\n\n007,extra_large,3,1.0".as_bytes()),
        ("item.csv", "sep=|\ncount|note|name|size|unitPrice\n1200|x|café|small|2.5\n1||007|extra_large|3\n".as_bytes()),
        ("item.csv", "café, small, 2.5, 1200\r\"007\", \"extra_large\", 3, 1\r".as_bytes()),
        ("item.jsonl", r#"{"count":1200,"name":"café","size":"small","unit_price":2.5}

            ["007","extra_large",3,1]"#.as_bytes()),
        ("item.csv", &[clean.as_bytes(), b"name,size,unit_price,count\n"].concat()),
    ];
    for (file, bytes) in forms {
        let expected = [
            "N = café, S = small, P = 2.5, C = 1200",
            "N = '007', S = extra_large, P = 3.0, C = 1",
        ];
        let found = facts(file, bytes, "item(N, S, P, C)");
        assert_eq!(
            found,
            Ok(expected.map(String::from).into()),
            "{}",
            String::from_utf8_lossy(bytes)
        );
    }
}

#[test]
fn an_undeclared_table_has_atoms_and_numbers() {
    let found = facts("Road Map.csv", b"Roads\nfrom,to,km\nBath,007,20.5\n", "road_map(A, B, K)");
    assert_eq!(found.unwrap(), ["A = 'Bath', B = '007', K = 20.5"]);

    let row = b"note\tip\tphone\tload\n\"big\" box\t192.168.100.200\t+49151\t1.234\n";
    let expected = r#"N = '"big" box', I = '192.168.100.200', P = '+49151', L = 1.234"#;
    assert_eq!(facts("host.tsv", row, "host(N, I, P, L)").unwrap(), [expected]);
}

#[test]
fn a_message_names_the_line_and_the_cause() {
    let header = "name;size;unit_price;count\ntea;small;1;1\n";
    for (file, text, cause) in [
        (
            "item.csv",
            format!("{header}oil;smal;1;1"),
            ":3:1: column `size`: expected size, found `smal` (did you mean small?)",
        ),
        (
            "item.csv",
            format!("{header}oil;small;1.234;1"),
            ":3:1: column `unit_price`: `1.234` may be 1.234 or 1234",
        ),
        ("item.csv", format!("{header}oil;small;1;1E+11"), ":3:1: column `count`: expected int"),
        ("item.csv", format!("{header}oil;small;1"), ":3:1: this row has 3 cells"),
        (
            "item.csv",
            format!("{header}\"oil;small;1;1\nx;small;1;1"),
            ":3:1: a quote is not closed",
        ),
        ("item.csv", "name,size,cost,count\n".into(), ":1:1: there is no column `unit_price`"),
        ("box.csv", "kg,sizes\n1.250,\"1,2\"".into(), ":2:1: column 1: `1.250` may be"),
        ("item.json", "[\n  {\"name\": \"a\"}\n]".into(), ":1:1: this value spans lines"),
        ("item.jsonl", "[null,\"small\",1,1]".into(), ":1:1: argument 1 is null"),
        ("item.jsonl", "[\"a\",\"small\",1,1]\n{\"name\":".into(), ":2:1: this is not JSON"),
        (
            "item.jsonl",
            "[\"a\",\"small\",1,\"x\"]".into(),
            ":1:1: type error: expected int, found atom",
        ),
    ] {
        let message = facts(file, text.as_bytes(), "item(_, _, _, _)").unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}
