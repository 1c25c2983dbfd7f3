//! Patterns.

use crate::lean::{Consume, MapEach};
use std::borrow::Cow;

use super::coverage::Column;
use crate::index::Map;
use crate::infer::Checker;
use crate::infer::draft::{NodeId, Pattern, PatternKind, PortPattern};
use crate::infer::expressions::expr::literal_type;
use crate::infer::types::store::{ERROR, Head};
use crate::infer::types::want::Want;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{self, Name, PatternKind as Syntax};
use crate::typed::{DataId, VarId, VariableKind};

/// The variables of the patterns that bind together.
#[derive(Default)]
pub struct Bound {
    pub variables: Vec<VarId>,
    names: Map<String, Span>,
    /// In an arm, a name that looks like a constructor is a mistake.
    pub is_arm: bool,
}

impl Bound {
    pub fn of_arm() -> Self {
        Self { is_arm: true, ..Self::default() }
    }
}

/// The items, with as many `_` in place of their first `..` as it takes to make `length` of them.
fn spread(items: &[syntax::Pattern], length: usize) -> Cow<'_, [syntax::Pattern]> {
    let Some(rest) = items.iter().position(|item| matches!(item.kind, Syntax::Rest)) else {
        return items.into();
    };
    let blank = syntax::Pattern { kind: Syntax::Wildcard, span: items[rest].span };
    let blanks = vec![blank; (length + 1).saturating_sub(items.len())];
    [&items[..rest], &blanks, &items[rest + 1..]].concat().into()
}

fn rebind(pattern: &mut Pattern, variables: &Map<VarId, VarId>) {
    match &mut pattern.kind {
        PatternKind::Bind(variable) => {
            *variable = variables.get(variable).copied().unwrap_or(*variable)
        }
        PatternKind::Tuple(parts)
        | PatternKind::Constructor(_, _, parts)
        | PatternKind::Or(parts) => {
            parts.iter_mut().each(|part| rebind(part, variables));
        }
        PatternKind::Wildcard | PatternKind::Literal(_) => {}
    }
}

impl Checker<'_> {
    pub fn bind(&mut self, name: &Name, ty: NodeId, bound: &mut Bound) -> VarId {
        if let Some(first) = bound.names.insert(name.text.clone(), name.span) {
            self.report_bound_twice(name, first);
        }
        let variable = self.new_variable(name, ty);
        bound.variables.push(variable);
        variable
    }

    pub fn bring_all_into_scope(&mut self, bound: Bound) {
        bound.variables.into_iter().each(|variable| self.bring_into_scope(variable, false));
    }

    /// The parameters of a function or a clause, which come into scope.
    pub fn parameters_of<'p>(
        &mut self,
        patterns: impl IntoIterator<Item = &'p syntax::Pattern>,
        types: &[NodeId],
    ) -> Vec<Pattern> {
        let mut bound = Bound::default();
        let pattern = |(pattern, &ty)| self.irrefutable(pattern, ty, &mut bound);
        let patterns = patterns.into_iter().zip(types).map(pattern).collect_vec();
        self.bring_all_into_scope(bound);
        patterns
    }

    /// A pattern that must match every value of its type.
    pub fn irrefutable(
        &mut self,
        pattern: &syntax::Pattern,
        ty: NodeId,
        bound: &mut Bound,
    ) -> Pattern {
        let faults = self.faults;
        let pattern = self.pattern(pattern, ty, bound);
        if self.faults > faults
            || matches!(pattern.kind, PatternKind::Wildcard | PatternKind::Bind(_))
        {
            return pattern;
        }
        let row = [PortPattern::Value(pattern.clone())];
        if let Some(coverage) = self.coverage(&[Column::new()], &[(&row, false)], pattern.span)
            && let [missing, ..] = &coverage.missing[..]
        {
            self.report_refutable(pattern.span, missing);
        }
        pattern
    }

    pub fn pattern(&mut self, pattern: &syntax::Pattern, ty: NodeId, bound: &mut Bound) -> Pattern {
        let span = pattern.span;
        let kind = match &pattern.kind {
            Syntax::Wildcard => PatternKind::Wildcard,
            Syntax::Name(name) => match self.constructor_named(name).filter(|_| bound.is_arm) {
                Some((data, index)) => {
                    self.report_bare_constructor(
                        name,
                        self.program.data[data].constructors[index].fields.len(),
                    );
                    self.faulty_pattern([], ty, bound)
                }
                None => {
                    if bound.is_arm && name.text == "None" {
                        self.warn_of_none(span);
                    }
                    PatternKind::Bind(self.bind(name, ty, bound))
                }
            },
            Syntax::Mutable(name) => {
                let variable = self.bind(name, ty, bound);
                self.make_mutable(variable, span);
                PatternKind::Bind(variable)
            }
            Syntax::Record { .. } => self.record_pattern(pattern, ty, bound),
            Syntax::Or(alternatives) => self.alternatives(alternatives, ty, bound),
            Syntax::Rest => {
                self.report_misplaced_rest(span);
                self.faulty_pattern([], ty, bound)
            }
            Syntax::Literal(literal) => {
                self.expect_pattern(literal_type(literal), ty, span);
                PatternKind::Literal(literal.clone())
            }
            Syntax::Tuple(items) => {
                let items = &*match self.store.head(ty) {
                    Some(Head::Tuple) => spread(items, self.store.parts(ty).len()),
                    _ => Cow::from(items),
                };
                let types = items.iter().map(|_| self.store.fresh()).collect_vec();
                let tuple = self.store.apply(Head::Tuple, &types);
                self.expect_pattern(tuple, ty, span);
                PatternKind::Tuple(self.patterns(items, &types, bound))
            }
            Syntax::Constructor(path, items) => {
                let definition = self.constructor_at(path);
                let items = &*match definition {
                    Some(Definition::Constructor(data, index)) => {
                        spread(items, self.program.data[data].constructors[index].fields.len())
                    }
                    _ => spread(items, 0),
                };
                match self.constructor_pattern(definition, items.len(), ty, span) {
                    Some((data, index, fields)) => {
                        PatternKind::Constructor(data, index, self.patterns(items, &fields, bound))
                    }
                    None => self.faulty_pattern(items, ty, bound),
                }
            }
            Syntax::List(items, _) if self.is_too_long(items.len(), span) => {
                self.faulty_pattern(items, ty, bound)
            }
            Syntax::List(items, rest) => {
                return self.list_pattern(items, rest.as_deref(), ty, span, bound);
            }
            Syntax::Error => self.faulty_pattern([], ty, bound),
        };
        Pattern { kind, ty, span }
    }

    /// The first alternative declares the variables, and each other must bind the same ones.
    fn alternatives(
        &mut self,
        written: &[syntax::Pattern],
        ty: NodeId,
        bound: &mut Bound,
    ) -> PatternKind {
        let start = bound.variables.len();
        let mut all = vec![self.pattern(&written[0], ty, bound)];
        let name =
            |this: &Self, variable: VarId| this.program.variables[variable].name.text.clone();
        let declared: Map<_, _> =
            bound.variables[start..].iter().map(|&it| (name(self, it), it)).collect();
        for alternative in &written[1..] {
            let mut own = Bound { is_arm: bound.is_arm, ..Bound::default() };
            let (mut pattern, mut same) = (self.pattern(alternative, ty, &mut own), Map::default());
            for variable in own.variables {
                let Some(&first) = declared.get(&name(self, variable)) else {
                    self.report_unbound_in_alternative(variable, written[0].span);
                    continue;
                };
                let [(wanted, place), (found, span)] = [first, variable].map_each(|it| {
                    (self.program.variables[it].ty, self.program.variables[it].name.span)
                });
                self.expect(
                    found,
                    Want::from(wanted).because(place, "it has that type here"),
                    span,
                );
                self.scopes.refer(span, Namespace::Value, Some(Definition::Variable(first)));
                self.program.variables[variable].kind = VariableKind::Temporary;
                self.mutables.remove(&variable);
                same.insert(variable, first);
            }
            for (_, &missing) in declared.iter().filter(|it| !own.names.contains_key(it.0)) {
                self.report_unbound_in_alternative(missing, alternative.span);
            }
            rebind(&mut pattern, &same);
            all.push(pattern);
        }
        PatternKind::Or(all)
    }

    pub fn patterns(
        &mut self,
        items: &[syntax::Pattern],
        types: &[NodeId],
        bound: &mut Bound,
    ) -> Vec<Pattern> {
        items.iter().zip(types).map(|(item, &ty)| self.pattern(item, ty, bound)).collect_vec()
    }

    /// Still binds the names in the parts of a pattern that has a fault.
    pub fn faulty_pattern<'p>(
        &mut self,
        parts: impl IntoIterator<Item = &'p syntax::Pattern>,
        ty: NodeId,
        bound: &mut Bound,
    ) -> PatternKind {
        self.faults += 1;
        if self.store.flexible(ty).is_some() {
            self.store.unify(ERROR, ty).ok();
        }
        for part in parts {
            self.pattern(part, ERROR, bound);
        }
        PatternKind::Wildcard
    }

    pub fn expect_pattern(&mut self, found: NodeId, ty: NodeId, span: Span) {
        // Patterns of a faulty type need not agree with each other, so their coverage means nothing.
        self.faults += usize::from(self.store.is_error(ty));
        self.expect(found, Want::from(ty), span);
    }

    /// The constructor, and the types of its fields.
    fn constructor_pattern(
        &mut self,
        definition: Option<Definition>,
        arity: usize,
        ty: NodeId,
        span: Span,
    ) -> Option<(DataId, usize, Vec<NodeId>)> {
        let definition @ Definition::Constructor(data, index) = definition? else { return None };
        if self.has_named_fields(data, index) {
            self.report_fields_by_place(data, index, span);
            return None;
        }
        let function = self.constructor_type(data, index, span)?;
        self.expect_pattern(function.result, ty, span);
        if function.params.len() != arity {
            self.report_pattern_arity(definition, function.params.len(), arity, span);
            return None;
        }
        Some((data, index, function.params))
    }

    fn list_pattern(
        &mut self,
        items: &[syntax::Pattern],
        rest: Option<&syntax::Pattern>,
        ty: NodeId,
        span: Span,
        bound: &mut Bound,
    ) -> Pattern {
        let (name, arity) = match (items, rest) {
            ([], Some(rest)) => return self.pattern(rest, ty, bound),
            ([], None) => ("Nil", 0),
            _ => ("Cons", 2),
        };
        let definition = self.list_name(Namespace::Constructor, name, span);
        let kind = match (self.constructor_pattern(definition, arity, ty, span), items) {
            (Some((data, index, fields)), [first, others @ ..]) => {
                let first = self.pattern(first, fields[0], bound);
                let others = self.list_pattern(others, rest, fields[1], span, bound);
                PatternKind::Constructor(data, index, vec![first, others])
            }
            (Some((data, index, _)), []) => PatternKind::Constructor(data, index, Vec::new()),
            (None, _) => self.faulty_pattern(items.iter().chain(rest), ty, bound),
        };
        Pattern { kind, ty, span }
    }

    /// The constructor that a capitalised name in a pattern was probably meant as.
    pub fn constructor_named(&self, name: &Name) -> Option<(DataId, usize)> {
        name.text.starts_with(char::is_uppercase).then_some(())?;
        match self.scopes.meanings(Namespace::Constructor, &name.text)[..] {
            [Definition::Constructor(data, index), ..] => Some((data, index)),
            _ => None,
        }
    }
}
