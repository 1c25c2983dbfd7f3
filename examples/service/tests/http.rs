//! The service on a loopback port. The test of load needs about 2,000 open files: see `ulimit -n`.

use serde_json::{Value, json};
use service::database::Database;
use service::model::Product;
use std::collections::HashSet;
use std::net::SocketAddr;
use std::time::Duration;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpSocket, TcpStream};
use tokio::time::{sleep, timeout};

const CLIENTS: u32 = 1_000;

async fn start(stock: &[(&str, u32)]) -> (SocketAddr, Database) {
    let database = Database::open(":memory:").unwrap();
    for &(sku, in_stock) in stock {
        database.offer(sku, Product { cents: 100, in_stock }).await.unwrap();
    }
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let listener = socket.listen(CLIENTS).unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, service::router(database.clone())).into_future());
    (address, database)
}

/// A connection on which a request has been sent.
struct Sent(TcpStream);

async fn send(address: SocketAddr, line: &str, body: &Value) -> Sent {
    let body = body.to_string();
    let request = format!(
        "{line} HTTP/1.1\r\nhost: {address}\r\nconnection: close\r\n\
         content-type: application/json\r\ncontent-length: {}\r\n\r\n{body}",
        body.len()
    );
    let mut stream = TcpStream::connect(address).await.unwrap();
    stream.write_all(request.as_bytes()).await.unwrap();
    Sent(stream)
}

impl Sent {
    /// The status, and the body if it is JSON.
    async fn response(mut self) -> (u16, Value) {
        let mut text = String::new();
        self.0.read_to_string(&mut text).await.unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        let status = head.split(' ').nth(1).unwrap().parse().unwrap();
        (status, serde_json::from_str(body).unwrap_or_default())
    }
}

async fn in_stock(address: SocketAddr, sku: &str) -> Value {
    let sent = send(address, &format!("GET /products/{sku}"), &Value::Null).await;
    sent.response().await.1["in_stock"].take()
}

#[tokio::test]
async fn orders_come_and_go_as_json() {
    let (address, _) = start(&[("pen", 3)]).await;
    let order = async |quantity: i64| {
        let lines = json!([{"sku": "pen", "quantity": quantity}]);
        let order =
            json!({"customer": "ada", "tier": {"gold": {"percent_off": 25}}, "lines": lines});
        send(address, "POST /orders", &order).await.response().await
    };
    assert_eq!(order(2).await, (201, json!({"id": 1, "cents": 150})));
    assert_eq!(
        order(2).await,
        (409, json!({"refused": "out_of_stock", "sku": "pen", "in_stock": 1}))
    );
    assert_eq!(order(-1).await.0, 422);
    assert_eq!(in_stock(address, "pen").await, 1);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_thousand_orders_at_once_on_two_threads() {
    let (address, database) = start(&[("pen", CLIENTS), ("ink", 600)]).await;
    let lines = json!([{"sku": "pen", "quantity": 1}, {"sku": "ink", "quantity": 1}]);
    let order = json!({"customer": "ada", "lines": lines});

    // While the test has the database, every order pauses in Elab at `begin`.
    let mut session = database.session();
    service::AsyncStore::begin(&mut session).await.unwrap();
    let mut sent = Vec::new();
    for _ in 0..CLIENTS {
        sent.push(send(address, "POST /orders", &order).await);
    }
    // A task for each connection, one for each order, and the server's.
    let metrics = tokio::runtime::Handle::current().metrics();
    let all_are_in = async {
        while metrics.num_alive_tasks() <= 2 * CLIENTS as usize {
            sleep(Duration::from_millis(10)).await;
        }
    };
    timeout(Duration::from_secs(120), all_are_in).await.expect("the server takes them all");
    assert_eq!(metrics.num_workers(), 2);
    drop(session);

    let (mut ids, mut refusals) = (HashSet::new(), 0);
    for sent in sent {
        match sent.response().await {
            (201, receipt) => assert!(ids.insert(receipt["id"].to_string())),
            (409, refusal) if refusal["sku"] == "ink" => refusals += 1,
            other => panic!("unexpected: {other:?}"),
        }
    }
    assert_eq!((ids.len(), refusals), (600, 400));
    // Each refused order had taken a pen before the ink ran out.
    assert_eq!(in_stock(address, "pen").await, 400);
    assert_eq!(in_stock(address, "ink").await, 0);
}
