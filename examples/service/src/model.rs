//! The service's own types, as they come and go in JSON. `orders.elab` mirrors them.

use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
pub struct Order {
    pub customer: String,
    #[serde(default)]
    pub tier: Tier,
    pub lines: Vec<Line>,
}

#[derive(Deserialize)]
pub struct Line {
    pub sku: String,
    pub quantity: u32,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Tier {
    #[default]
    Basic,
    Gold {
        percent_off: u8,
    },
}

#[derive(Debug, PartialEq, Serialize)]
pub struct Product {
    pub cents: u32,
    pub in_stock: u32,
}

#[derive(Debug, PartialEq, Serialize)]
pub struct Receipt {
    pub id: i64,
    pub cents: u64,
}

#[derive(Debug, PartialEq, Serialize)]
#[serde(tag = "refused", rename_all = "snake_case")]
pub enum Refusal {
    Empty,
    Unknown { sku: String },
    OutOfStock { sku: String, in_stock: u32 },
}
