//! An order service. Its logic is `orders.elab`, which works on the structs of [`model`] and leaves
//! the effect `Store` to Rust. Here that is SQLite, and in the unit tests a mock.

pub mod database;
pub mod model;
mod orders;

use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use database::Database;
use model::Order;

pub use orders::AsyncStore;

pub fn router(database: Database) -> Router {
    Router::new()
        .route("/orders", post(place_order))
        .route("/products/{sku}", get(show_product))
        .with_state(database)
}

async fn place_order(
    State(database): State<Database>,
    Json(order): Json<Order>,
) -> Result<Response, Failure> {
    // axum drops this future if the client goes away. A task of its own runs to its end.
    let task = tokio::spawn(orders::place(order).run_async(database.session()));
    Ok(match task.await?? {
        Ok(receipt) => (StatusCode::CREATED, Json(receipt)).into_response(),
        Err(refusal) => (StatusCode::CONFLICT, Json(refusal)).into_response(),
    })
}

async fn show_product(
    State(database): State<Database>,
    Path(sku): Path<String>,
) -> Result<Response, Failure> {
    Ok(match database.session().product(&sku).await? {
        Some(product) => Json(product).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    })
}

/// A fault of the service, whose reason is for the log and not for the client.
struct Failure(Box<dyn std::error::Error>);

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(Box::new(error))
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        eprintln!("error: {}", self.0);
        StatusCode::INTERNAL_SERVER_ERROR.into_response()
    }
}
