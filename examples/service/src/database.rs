//! The store in SQLite.
//!
//! SQLite has one writer at a time, so requests wait their turn for one connection, without holding up a
//! thread. Each query takes microseconds, and runs where it is awaited.

use crate::model::Product;
use crate::orders::AsyncStore;
use rusqlite::{Connection, OptionalExtension, Result};
use std::path::Path;
use std::sync::Arc;
use tokio::sync::{Mutex, OwnedMutexGuard};

const SCHEMA: &str = "
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    CREATE TABLE IF NOT EXISTS products (sku TEXT PRIMARY KEY, cents INTEGER, in_stock INTEGER);
    CREATE TABLE IF NOT EXISTS orders (id INTEGER PRIMARY KEY, customer TEXT, cents INTEGER);";

#[derive(Clone)]
pub struct Database(Arc<Mutex<Connection>>);

impl Database {
    /// The path `:memory:` keeps nothing.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let connection = Connection::open(path)?;
        connection.execute_batch(SCHEMA)?;
        Ok(Self(Arc::new(Mutex::new(connection))))
    }

    /// Adds a product, unless there is one of this name.
    pub async fn offer(&self, sku: &str, product: Product) -> Result<()> {
        let sql = "INSERT OR IGNORE INTO products VALUES (?, ?, ?)";
        self.0.lock().await.execute(sql, (sku, product.cents, product.in_stock)).map(drop)
    }

    pub fn session(&self) -> Session {
        Session { database: self.clone(), connection: None }
    }
}

/// The handler for one request. It has the connection from its first query until it is dropped.
pub struct Session {
    database: Database,
    connection: Option<OwnedMutexGuard<Connection>>,
}

impl Session {
    async fn connection(&mut self) -> &Connection {
        let connection = match self.connection.take() {
            Some(connection) => connection,
            None => self.database.0.clone().lock_owned().await,
        };
        self.connection.insert(connection)
    }
}

impl AsyncStore for Session {
    type Error = rusqlite::Error;

    async fn begin(&mut self) -> Result<()> {
        self.connection().await.execute_batch("BEGIN IMMEDIATE")
    }

    async fn commit(&mut self) -> Result<()> {
        self.connection().await.execute_batch("COMMIT")
    }

    async fn rollback(&mut self) -> Result<()> {
        roll_back(self.connection().await)
    }

    async fn product(&mut self, sku: &str) -> Result<Option<Product>> {
        let sql = "SELECT cents, in_stock FROM products WHERE sku = ?";
        let connection = self.connection().await;
        connection
            .query_row(sql, [sku], |row| Ok(Product { cents: row.get(0)?, in_stock: row.get(1)? }))
            .optional()
    }

    async fn set_stock(&mut self, sku: &str, in_stock: i64) -> Result<()> {
        let sql = "UPDATE products SET in_stock = ? WHERE sku = ?";
        self.connection().await.execute(sql, (in_stock, sku)).map(drop)
    }

    async fn add_order(&mut self, customer: &str, cents: i64) -> Result<i64> {
        let sql = "INSERT INTO orders (customer, cents) VALUES (?, ?) RETURNING id";
        self.connection().await.query_row(sql, (customer, cents), |row| row.get(0))
    }
}

/// A panic runs no `defer`, and must not leave its transaction to the next request.
impl Drop for Session {
    fn drop(&mut self) {
        if let Some(Err(error)) = self.connection.as_deref().map(roll_back) {
            eprintln!("cannot roll back: {error}");
        }
    }
}

fn roll_back(connection: &Connection) -> Result<()> {
    if connection.is_autocommit() { Ok(()) } else { connection.execute_batch("ROLLBACK") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Line, Order, Tier};
    use crate::orders::place;

    #[tokio::test]
    async fn the_defer_rolls_back_when_a_query_fails() -> Result<()> {
        let database = Database::open(":memory:")?;
        database.offer("pen", Product { cents: 200, in_stock: 5 }).await?;
        let mut session = database.session();
        session.connection().await.execute_batch("DROP TABLE orders")?;

        let lines = vec![Line { sku: "pen".into(), quantity: 2 }];
        let order = Order { customer: "ada".into(), tier: Tier::Basic, lines };
        let error = place(order).run_async(&mut session).await.unwrap_err();

        assert!(error.to_string().contains("no such table"), "{error}");
        assert_eq!(session.product("pen").await?, Some(Product { cents: 200, in_stock: 5 }));
        Ok(())
    }
}
