//! Serves on the address that is given, or else on port 3000 of this machine alone. The service
//! asks no caller who it is.

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let address = std::env::args().nth(1).unwrap_or_else(|| "127.0.0.1:3000".to_owned());
    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("listening on {}", listener.local_addr()?);
    axum::serve(listener, demolog_example_service::service()).await
}
