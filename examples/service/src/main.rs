//! `cargo run [DATABASE]` starts the service on a free port of this machine, and prints its address.
//!
//! ```sh
//! curl ADDRESS/orders --json '{"customer": "ada", "lines": [{"sku": "pen", "quantity": 2}]}'
//! curl ADDRESS/products/pen
//! ```

use service::database::Database;
use service::model::Product;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let database = Database::open(std::env::args().nth(1).as_deref().unwrap_or(":memory:"))?;
    database.offer("pen", Product { cents: 200, in_stock: 100 }).await?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, service::router(database)).await?)
}
