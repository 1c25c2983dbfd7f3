//! A trace as the page draws it: a list of events that refer to each other by their indices.

use std::collections::HashMap;

use elab2rs::interpret::Mark;
use elab2rs::source::{Sources, Span};
use elab2rs::trace::{Action, Kind, Node, Tree};
use serde_json::{Value, json};

pub fn events(tree: &Tree, sources: &Sources) -> Vec<Value> {
    let marks = tree.nodes.iter().enumerate().filter_map(|(index, node)| match node.line.kind {
        Kind::Leaf => None,
        Kind::Scope(mark) | Kind::Operation { mark, .. } | Kind::Resumption { mark, .. } => {
            Some((mark, index))
        }
    });
    let indices: HashMap<Mark, usize> = marks.collect();
    let event = |node: &Node| {
        let (kind, label, detail) = words(&node.line.action);
        let state = match &node.line.action {
            Action::Resume { state, .. } => state.as_deref(),
            _ => None,
        };
        json!({
            "kind": kind,
            "label": label,
            "detail": detail,
            "state": state,
            "result": node.result,
            "parent": node.parent,
            "target": target(node).and_then(|mark| indices.get(&mark)),
            "position": sources.position(node.line.span),
            "isInStd": sources.is_std(node.line.span),
            "range": node.line.own_span.map(|span| utf16_range(span, sources)),
        })
    };
    tree.nodes.iter().map(event).collect()
}

/// The handler that an operation or a value goes to, or the operation that is resumed or given up.
fn target(node: &Node) -> Option<Mark> {
    match (node.line.kind, &node.line.action) {
        (Kind::Operation { reached, .. }, _) => Some(reached),
        (Kind::Resumption { of, .. }, _) | (_, &Action::GiveUp { of, .. }) => Some(of),
        (_, Action::Return { to, .. } | Action::EndOfFor { to, .. }) => Some(*to),
        _ => None,
    }
}

fn words(action: &Action) -> (&'static str, String, &str) {
    match action {
        Action::Handle { name } => ("handle", name.clone(), ""),
        Action::For { head, number } => ("for", format!("for #{number}"), head),
        Action::Port { name, code } => ("port", name.clone(), code),
        Action::Perform { call, handler } => ("perform", call.clone(), handler),
        Action::Io { call } => ("io", call.clone(), "std::io"),
        Action::Resume { operation, value, .. } => ("resume", value.clone(), operation),
        Action::NextTurn => ("next turn", String::new(), ""),
        Action::Return { value, handler, .. } => ("return", value.clone(), handler),
        Action::EndOfFor { name, .. } => ("end of for", String::new(), name),
        Action::Elaborate { call, place } => ("elaborate", call.clone(), place),
        Action::Argument { name, code } => ("argument", name.clone(), code),
        Action::GiveUp { operation, .. } => ("give up", operation.clone(), ""),
        Action::Defer { code } => ("defer", code.clone(), ""),
    }
}

/// JavaScript counts the text in UTF-16 units.
fn utf16_range(span: Span, sources: &Sources) -> Value {
    let from = sources.before(span).encode_utf16().count();
    json!({ "from": from, "to": from + sources.text(span).encode_utf16().count() })
}
