//! Lowers `match`, and the patterns of `let` and of parameters.
//!
//! ```text
//! match m {                          join next: switch m
//!     Just(n) if n > 0 => n,    =>       Just(n) => if n > 0 { return n } else { jump next }
//!     _ => 0,                            _       => jump next
//! }                                  return 0
//! ```
//!
//! The arms are cut into *runs*. Each run has one [decision tree](super::decisions), and falls
//! through to the next run if none of its arms matches. A run ends at a guard, which can fail after
//! its pattern has matched, or where its tree would grow too large. An arm that several leaves of a
//! tree reach becomes a join point, so no arm's code is copied.

use super::backtracking::test_in_turn;
use super::decisions::{Binder, Pattern, Tree, decide};
use super::expr::Dest;
use super::{Lowerer, Meaning};
use crate::index::Map;
use crate::ir::{
    Arm, Atom, Block, Builder, End, HandlerId, JoinId, OpId, Role, Statement, Test, Ty,
};
use crate::lean::{Consume, PushAll};
use crate::typed::{self, ParamId, PatternKind, PortPattern, VarId};

/// An arm, for one choice of the types of the operations that it requests.
#[derive(Clone)]
struct Row<'a> {
    arm: &'a typed::Arm,
    patterns: Vec<Pattern>,
    generics: Vec<ParamId>,
    types: Vec<Ty>,
    origin: Option<OpId>,
}

/// Where the leaves of one tree go.
struct Run<'r, 'a> {
    rows: &'r [Row<'a>],
    /// For the rows that several leaves reach.
    shared: Map<usize, JoinId>,
    next_run: Option<JoinId>,
    dest: Dest,
}

impl Run<'_, '_> {
    fn fall_through(&self) -> Block {
        self.next_run.map_or(End::Unreachable, |join| End::Jump(join, Vec::new())).into()
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn bind_name(&mut self, name: VarId, value: Atom) {
        if let Atom::Var(var) = value {
            self.out.vars[var]
                .name
                .get_or_insert_with(|| self.typed.variables[name].name.text.as_str().into());
        }
        self.meanings.insert(name, Meaning::Value(value));
    }

    /// Binds a pattern that covers all cases.
    pub(super) fn bind_pattern(
        &mut self,
        code: &mut Builder,
        pattern: &typed::Pattern,
        value: Atom,
    ) {
        let (patterns, parts) = match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Literal(_) => return,
            PatternKind::Bind(name) => return self.bind_name(*name, value),
            PatternKind::Or(_) => {
                let pattern = self.pattern(pattern);
                for (binder, value) in test_in_turn(&mut self.out, code, &[value], &[pattern], None)
                {
                    self.bind_name(binder.name, value);
                }
                return;
            }
            PatternKind::Tuple(patterns) => (patterns, code.unpack(&mut self.out, value)),
            PatternKind::Constructor(_, index, patterns) => (
                patterns,
                crate::ir::atoms(&code.open_only_constructor(&mut self.out, value, *index)),
            ),
        };
        patterns.iter().zip(parts).each(|(pattern, part)| self.bind_pattern(code, pattern, part));
    }

    pub(super) fn lower_match(
        &mut self,
        code: &mut Builder,
        ports: &'a [typed::Port],
        arms: &'a [typed::Arm],
        dest: Dest,
    ) -> End {
        let (values, handlers): (Vec<_>, Vec<_>) =
            ports.iter().map(|port| self.run_port(code, port)).unzip();
        let rows = arms.iter().flat_map(|arm| self.rows(arm, &handlers)).collect_vec();
        let mut runs = rows.split_inclusive(|row| row.arm.guard.is_some()).rev().collect_vec();
        while let Some(rows) = runs.pop() {
            let patterns = rows.iter().map(|row| &row.patterns[..]).collect_vec();
            let tree = decide(&mut self.out, &values, &patterns);
            if tree.is_none() && rows.len() > 1 {
                let (first, second) = rows.split_at(rows.len() / 2);
                runs.push_all([second, first]);
                continue;
            }
            let next_run = (!runs.is_empty()).then(|| self.out.new_join());
            let run = Run { rows, shared: Map::default(), next_run, dest };
            let block = match tree {
                Some(tree) => self.run(tree, run),
                None => {
                    let mut tests = Builder::default();
                    let bindings =
                        test_in_turn(&mut self.out, &mut tests, &values, patterns[0], next_run);
                    tests.then(self.arm(&run, 0, bindings))
                }
            };
            let Some(next_run) = next_run else {
                code.statements.push_all(block.statements);
                return block.end;
            };
            code.push(Statement::Join(next_run, Vec::new(), block));
        }
        End::Unreachable
    }

    fn rows(&mut self, arm: &'a typed::Arm, handlers: &[Option<HandlerId>]) -> Vec<Row<'a>> {
        let mut rows = vec![Row {
            arm,
            patterns: Vec::new(),
            generics: Vec::new(),
            types: Vec::new(),
            origin: self.origin,
        }];
        for (pattern, &port) in arm.patterns.iter().zip(handlers) {
            let pattern = match (pattern, port) {
                (PortPattern::Value(pattern), None) => self.pattern(pattern),
                (PortPattern::Value(pattern), Some(_)) => Pattern::Test(
                    Test::Constructor(crate::ir::PORT_VALUE),
                    vec![self.pattern(pattern)],
                ),
                (PortPattern::Either(pattern), _) => self.either(pattern, port),
                (PortPattern::Request { label, index, generics, params, continuation }, _) => {
                    let (label, port) =
                        (self.label(label), port.expect("a request makes its column a port"));
                    let mut parts = params
                        .iter()
                        .chain([continuation])
                        .map(|part| self.pattern(part))
                        .collect_vec();
                    let before = std::mem::take(&mut rows);
                    for (operation, types) in self.instances.of_operation(label, *index) {
                        let test = Test::Constructor(self.request_constructor(port, operation));
                        if let PatternKind::Bind(name) = &continuation.kind
                            && self.out.operations[operation].can_unwind
                        {
                            let rest = self.with_types(generics, &types, |this| {
                                this.answering(*name, continuation.ty)
                            });
                            parts[params.len()] = Pattern::Any(Some(rest));
                        }
                        rows.push_all(before.iter().cloned().map(|mut row| {
                            row.patterns.push(Pattern::Test(test, parts.clone()));
                            row.generics.extend(generics);
                            row.types.extend(&types);
                            Row {
                                origin: if types.is_empty() { row.origin } else { Some(operation) },
                                ..row
                            }
                        }));
                    }
                    continue;
                }
            };
            rows.iter_mut().each(|row| row.patterns.push(pattern.clone()));
        }
        rows
    }

    fn either(&mut self, pattern: &typed::Pattern, port: Option<HandlerId>) -> Pattern {
        let PatternKind::Bind(name) = pattern.kind else { return Pattern::Any(None) };
        let replay = match port.map(|port| self.out.handlers[port].role) {
            Some(Role::Port { replay }) => replay,
            _ => {
                let thunk = self.ty(pattern.ty);
                let ty = self.out.types.signature(thunk).1;
                let value = self.out.temporary(ty);
                let provenance = crate::ir::Provenance::at("the replay of a value", pattern.span);
                self.out.add_function(
                    "replay",
                    provenance,
                    vec![value],
                    ty,
                    End::Return(value.into()),
                )
            }
        };
        Pattern::Any(Some(Binder { name, replay: Some(replay) }))
    }

    fn pattern(&mut self, pattern: &typed::Pattern) -> Pattern {
        let mut all =
            |parts: &[typed::Pattern]| parts.iter().map(|part| self.pattern(part)).collect_vec();
        match &pattern.kind {
            PatternKind::Wildcard => Pattern::Any(None),
            PatternKind::Bind(name) => Pattern::Any(Some(Binder { name: *name, replay: None })),
            PatternKind::Tuple(parts) if parts.is_empty() => Pattern::Any(None),
            PatternKind::Tuple(parts) => Pattern::Tuple(all(parts)),
            PatternKind::Or(alternatives) => Pattern::Or(all(alternatives)),
            PatternKind::Constructor(_, index, parts) => {
                Pattern::Test(Test::Constructor(*index), all(parts))
            }
            // Adding zero makes the two zeros, which are equal, the same test.
            PatternKind::Literal(typed::Literal::Float(value)) => {
                Pattern::Test(Test::Literal(Atom::Float((value + 0.0).to_bits())), Vec::new())
            }
            PatternKind::Literal(literal) => {
                Pattern::Test(Test::Literal(self.literal(literal)), Vec::new())
            }
        }
    }

    fn run(&mut self, tree: Tree, mut run: Run<'_, 'a>) -> Block {
        let (mut reached, mut shared) = (vec![0; run.rows.len()], Vec::new());
        tree.each_leaf(&mut |row, bindings| {
            reached[row] += 1;
            if reached[row] == 2 {
                shared.push((row, bindings.to_vec()));
            }
        });
        run.shared = shared.iter().map(|(row, _)| (*row, self.out.new_join())).collect();
        let mut block = self.tree(tree, &run);
        for (row, mut bindings) in shared {
            let params = bindings
                .iter()
                .map(|&(_, value)| self.out.temporary(self.out.type_of(value)))
                .collect_vec();
            bindings.iter_mut().zip(&params).each(|((_, value), param)| *value = param.into());
            let tests = Statement::Join(run.shared[&row], params, block);
            block = self.arm(&run, row, bindings);
            block.statements.insert(0, tests);
        }
        block
    }

    fn tree(&mut self, tree: Tree, run: &Run<'_, 'a>) -> Block {
        match tree {
            Tree::NoMatch => run.fall_through(),
            Tree::Row(row, bindings) => match run.shared.get(&row) {
                Some(&join) => {
                    End::Jump(join, bindings.into_iter().map(|(_, value)| value).collect_vec())
                        .into()
                }
                None => self.arm(run, row, bindings),
            },
            Tree::Unpack(items, tuple, rest) => {
                let mut block = self.tree(*rest, run);
                block.statements.insert(0, Statement::Unpack(items, tuple));
                block
            }
            Tree::Switch(value, cases, default) => {
                let arms = cases
                    .into_iter()
                    .map(|(test, fields, case)| Arm { test, fields, body: self.tree(case, run) })
                    .collect_vec();
                End::Switch(value, arms, default.map(|default| Box::new(self.tree(*default, run))))
                    .into()
            }
        }
    }

    fn arm(&mut self, run: &Run<'_, 'a>, row: usize, bindings: Vec<(Binder, Atom)>) -> Block {
        let (row, mut code) = (&run.rows[row], Builder::default());
        for (Binder { name, replay }, value) in bindings {
            let value =
                replay.map_or(value, |replay| code.closure(&mut self.out, replay, &[value]));
            self.bind_name(name, value);
        }
        let outer = std::mem::replace(&mut self.origin, row.origin);
        let end = self.with_types(&row.generics, &row.types, |this| match &row.arm.guard {
            None => this.finish(&mut code, &row.arm.body, run.dest),
            Some(guard) => {
                let holds = this.value(&mut code, guard);
                End::branch(holds, this.block(&row.arm.body, run.dest), run.fall_through())
            }
        });
        self.origin = outer;
        code.end(end)
    }
}
