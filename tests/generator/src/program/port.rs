//! `match` with ports: once, or in a function that calls itself until every port has a value.

use super::block::Block;
use super::declare::Operation;
use super::scope::{Context, Entry};
use super::types::{Label, Row, Type, commas};
use super::{Generator, Typed};

struct Port {
    label: Label,
    /// The row inside the port.
    row: Row,
    ty: Type,
}

/// What an arm expects of one port.
#[derive(Clone)]
enum Column {
    Value,
    Request(Operation),
    Either,
}

/// A pattern's variable, and what it stands for.
enum Rest {
    Value(Entry),
    /// A continuation, or the `m` of `<m>`.
    Function(Entry),
}

impl Generator {
    pub(super) fn ports(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let count = ty.is_plain().then(|| self.random.weighted(&[(3, 1), (2, 2)]))?;
        self.count(if count == 1 { "port" } else { "two ports" });
        let ports = (0..count).map(|_| {
            let label = self.label();
            Port {
                row: context.row.with(std::slice::from_ref(&label)),
                label,
                ty: self.scalar_type(),
            }
        });
        let ports: Vec<_> = ports.collect();
        let bodies = ports.iter().map(|port| {
            self.performing(
                &context.share(count + 1).in_row(port.row.clone()),
                &port.label,
                &port.ty,
            )
        });
        let bodies: Vec<_> = bodies.collect();
        if self.random.percent(35) {
            let arms = self.port_arms(context, &ports, None, ty);
            return Some((format!("(match {} {{ {arms} }})", commas(bodies)), ty.clone()));
        }
        self.count("ports in a loop");
        let (name, state) = (self.fresh("drive"), self.fresh_value(&Type::Int));
        let thunks = ports
            .iter()
            .map(|port| self.fresh_value(&Type::function(Vec::new(), &port.row, &port.ty)));
        let thunks: Vec<_> = thunks.collect();
        let header =
            self.header(&[std::slice::from_ref(&state), &thunks].concat(), &context.row, ty, false);
        let arms = self.port_arms(&context.with([state]), &ports, Some(&name), ty);
        let subjects = commas(thunks.iter().map(|thunk| format!("{}()", thunk.name)));
        let bodies = commas(bodies.iter().map(|body| format!("fn() {{ {body} }}")));
        let text = format!(
            "({{ fn {name}{header} {{ match {subjects} {{ {arms} }} }} {name}(0, {bodies}) }})"
        );
        Some((text, ty.clone()))
    }

    /// An arm that may fail, then one for each request of each port, and last one for the values.
    fn port_arms(
        &mut self,
        context: &Context,
        ports: &[Port],
        driver: Option<&str>,
        ty: &Type,
    ) -> String {
        let mut rows = Vec::new();
        for (place, port) in ports.iter().enumerate() {
            for operation in self.operations(&port.label) {
                let mut row = vec![Column::Value; place];
                row.push(Column::Request(operation));
                row.resize(ports.len(), Column::Either);
                rows.push(row);
            }
        }
        rows.push(vec![Column::Value; ports.len()]);
        let context = context.share(rows.len() + 1);
        let mut arms = Vec::new();
        if self.random.percent(50) {
            let requests = ports
                .iter()
                .map(|port| Column::Request(self.random.one(&self.operations(&port.label))));
            let requests: Vec<_> = requests.collect();
            arms.push(self.port_arm(&context, ports, &requests, true, driver, ty));
        }
        arms.extend(rows.iter().map(|row| self.port_arm(&context, ports, row, false, driver, ty)));
        commas(arms)
    }

    fn port_arm(
        &mut self,
        context: &Context,
        ports: &[Port],
        columns: &[Column],
        may_fail: bool,
        driver: Option<&str>,
        ty: &Type,
    ) -> String {
        let mut bound = Vec::new();
        let (patterns, rests): (Vec<_>, Vec<_>) = ports
            .iter()
            .zip(columns)
            .map(|(port, column)| self.port_pattern(port, column, may_fail, &mut bound))
            .unzip();
        let context = context.with(bound.clone());
        let guard = if may_fail { self.guard(&context) } else { String::new() };
        let has_request = columns.iter().any(|column| matches!(column, Column::Request(_)));
        let again = driver
            .filter(|_| has_request)
            .and_then(|name| self.drive_again(&context, name, &rests, ty));
        let body = again.unwrap_or_else(|| {
            let mut block = Block::new(&context);
            block.observe(bound.into_iter().filter(|entry| entry.ty.is_plain()));
            for rest in rests {
                let (Rest::Value(entry) | Rest::Function(entry)) = rest;
                block.context = block.context.with([entry.clone()]);
                if entry.ty.is_plain() {
                    block.observe([entry])
                } else {
                    self.put_to_use(&mut block, &entry)
                }
            }
            self.finish(block, ty)
        });
        format!("{}{guard} => {body}", commas(patterns))
    }

    fn port_pattern(
        &mut self,
        port: &Port,
        column: &Column,
        may_fail: bool,
        bound: &mut Vec<Entry>,
    ) -> (String, Rest) {
        match column {
            Column::Value => {
                let value = self.fresh_value(&port.ty);
                (value.name.clone(), Rest::Value(value))
            }
            Column::Either => {
                self.count("pattern that replays");
                let replay = self.fresh_value(&Type::function(Vec::new(), &port.row, &port.ty));
                (format!("<{}>", replay.name), Rest::Function(replay))
            }
            Column::Request(operation) => {
                let Operation { name, params, result, .. } = self.rigid(operation);
                let params = self.patterns(&params, usize::from(may_fail), bound);
                let rest = self.fresh_value(&Type::function(vec![result], &port.row, &port.ty));
                (format!("<{name}({params}) -> {}>", rest.name), Rest::Function(rest))
            }
        }
    }

    /// Answers the requests and goes round again, if they can be answered.
    fn drive_again(
        &mut self,
        context: &Context,
        driver: &str,
        rests: &[Rest],
        ty: &Type,
    ) -> Option<String> {
        let count = self.random.below(2);
        let mut block = self.statements(context, count);
        let here = block.context.clone();
        let mut arguments = vec![self.expr(&here.sized(3.min(context.size + 1)), &Type::Int)];
        for rest in rests {
            arguments.push(match rest {
                Rest::Value(value) => format!("fn() {{ {} }}", value.name),
                Rest::Function(Entry { name, ty: Type::Function(params, ..), .. })
                    if !params.is_empty() =>
                {
                    let reply =
                        self.can_make(&here, &params[0]).then(|| self.leaf(&here, &params[0]))?;
                    format!("fn() {{ {name}({reply}) }}")
                }
                Rest::Function(replay) => replay.name.clone(),
            });
        }
        let call = format!("{driver}({})", commas(arguments));
        if self.random.percent(65) {
            return Some(block.close(&call));
        }
        self.bind(&mut block, (call, ty.clone()));
        Some(self.finish(block, ty))
    }
}
