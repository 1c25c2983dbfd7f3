//! Writing the typed code that sugar stands for.

use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId, Pattern, PatternKind, Statement};
use crate::infer::effects::perform::{Ambient, Cause};
use crate::infer::expressions::expr::literal_type;
use crate::infer::expressions::name::faulty;
use crate::infer::types::store::{CLOSED, INT, UNIT};
use crate::infer::types::want::Want;
use crate::lean::Consume;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{Literal, Name, Operator};
use crate::typed::{DataId, VarId, VariableKind};

/// The constructor of a data type, or nothing for a tuple.
pub type Shape = Option<(DataId, usize)>;

pub fn unit(span: Span) -> Expr {
    Expr { kind: ExprKind::Tuple(Vec::new()), ty: UNIT, span }
}

pub fn literal(literal: Literal, span: Span) -> Expr {
    Expr { ty: literal_type(&literal), kind: ExprKind::Literal(literal), span }
}

/// An operation that cannot fail.
pub fn binary(operator: Operator, left: Expr, right: Expr, ty: NodeId) -> Expr {
    let span = left.span;
    Expr { kind: ExprKind::Binary(operator, span, left.into(), right.into()), ty, span }
}

pub fn successor(number: Expr) -> Expr {
    let one = literal(Literal::Int(1), number.span);
    binary(Operator::Add, number, one, INT)
}

pub fn wildcard(ty: NodeId, span: Span) -> Pattern {
    Pattern { kind: PatternKind::Wildcard, ty, span }
}

pub fn shaped(shape: Shape, parts: Vec<Pattern>, ty: NodeId, span: Span) -> Pattern {
    let kind = match shape {
        Some((data, index)) => PatternKind::Constructor(data, index, parts),
        None => PatternKind::Tuple(parts),
    };
    Pattern { kind, ty, span }
}

impl Checker<'_> {
    /// A variable that no source names. Its name is for the generated Rust.
    pub fn temporary(&mut self, text: &str, ty: NodeId, span: Span) -> VarId {
        let variable = self.new_variable(&Name { text: text.to_owned(), span }, ty);
        self.program.variables[variable].kind = VariableKind::Temporary;
        variable
    }

    pub fn mention(&self, variable: VarId, span: Span) -> Expr {
        let kind = ExprKind::Variable(variable, Vec::new());
        Expr { kind, ty: self.program.variables[variable].ty, span }
    }

    pub fn binder(&self, variable: VarId) -> Pattern {
        let declared = &self.program.variables[variable];
        Pattern { kind: PatternKind::Bind(variable), ty: declared.ty, span: declared.name.span }
    }

    pub fn bind_temporary(&mut self, steps: &mut Vec<Statement>, text: &str, value: Expr) -> VarId {
        let variable = self.temporary(text, value.ty, value.span);
        steps.push(Statement::bind(self.binder(variable), value));
        variable
    }

    /// Evaluates a value now, and gives an expression that stands for it later.
    pub fn named(&mut self, steps: &mut Vec<Statement>, text: &str, value: Expr) -> Expr {
        match value.kind {
            ExprKind::Literal(_) => value,
            ExprKind::Variable(variable, _) if !self.mutables.contains_key(&variable) => value,
            _ => {
                let span = value.span;
                let variable = self.bind_temporary(steps, text, value);
                self.mention(variable, span)
            }
        }
    }

    /// `let (a, b) = whole;`, for a tuple or the only constructor of a type. Gives the parts.
    pub fn take_apart(
        &mut self,
        steps: &mut Vec<Statement>,
        whole: Expr,
        shape: Shape,
        types: &[NodeId],
    ) -> Vec<Expr> {
        let (ty, span) = (whole.ty, whole.span);
        let part = |(index, &ty)| self.temporary(&self.field_text(shape, index), ty, span);
        let parts = types.iter().enumerate().map(part).collect_vec();
        let binders = parts.iter().map(|&part| self.binder(part)).collect_vec();
        steps.push(Statement::bind(shaped(shape, binders, ty, span), whole));
        parts.into_iter().map(|part| self.mention(part, span)).collect_vec()
    }

    pub fn field_text(&self, shape: Shape, index: usize) -> String {
        let names =
            shape.map(|(data, index)| &self.program.data[data].constructors[index].field_names);
        names.and_then(|names| names.get(index)).map_or("part", |name| &name.text).to_owned()
    }

    pub fn put_together(&mut self, shape: Shape, parts: Vec<Expr>, ty: NodeId, span: Span) -> Expr {
        match shape {
            Some((data, index)) => self.construct(data, index, parts, ty, span),
            None => Expr { kind: ExprKind::Tuple(parts), ty, span },
        }
    }

    pub fn construct(
        &mut self,
        data: DataId,
        index: usize,
        fields: Vec<Expr>,
        ty: NodeId,
        span: Span,
    ) -> Expr {
        let function =
            self.store.function(&fields.iter().map(|it| it.ty).collect_vec(), CLOSED, ty);
        let constructor = Expr { kind: ExprKind::Constructor(data, index), ty: function, span };
        Expr { kind: ExprKind::Call(constructor.into(), fields), ty, span }
    }

    /// Something of `std` that the form at `span` needs, whether or not the program imports it.
    pub fn needed_from_std(
        &mut self,
        module: &str,
        namespace: Namespace,
        name: &str,
        span: Span,
    ) -> Option<Definition> {
        let found = match module {
            "std" => self.std.and_then(|std| self.scopes.member(std, namespace, name)),
            _ => self.in_std(module, namespace, name),
        };
        if found.is_none() {
            self.report_unread_std(name, span);
        }
        found
    }

    pub fn call_std(
        &mut self,
        module: &str,
        name: &str,
        arguments: Vec<Expr>,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let function = self.needed_from_std(module, Namespace::Value, name, span);
        self.call_with(function, arguments, span, at)
    }

    /// A call whose arguments have been checked already.
    pub fn call_with(
        &mut self,
        function: Option<Definition>,
        arguments: Vec<Expr>,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let callee = self.value(function, span, at);
        let Some(signature) = self.store.as_function(callee.ty) else { return faulty(span) };
        for (argument, &param) in arguments.iter().zip(&signature.params) {
            self.expect(argument.ty, Want::from(param), argument.span);
        }
        self.perform(signature.row, Cause::Call(function), span, at);
        Expr { kind: ExprKind::Call(callee.into(), arguments), ty: signature.result, span }
    }
}
