//! How far an assignment or a jump may reach.
//!
//! An assignment gives a variable a new value for the code that follows it, and a jump skips code.
//! Neither makes sense from inside code that may run later, twice or never, such as a closure. Such
//! code is a **barrier**. The checker keeps a stack of **contexts** around the expression at hand, and
//! an assignment or a jump may cross any of them but a barrier.

use crate::index::Map;
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId, Statement};
use crate::infer::effects::perform::Ambient;
use crate::infer::expressions::build::unit;
use crate::infer::expressions::name::faulty;
use crate::infer::types::store::{ERROR, UNIT};
use crate::infer::types::want::Want;
use crate::lean::Consume;
use crate::resolve::Namespace;
use crate::source::Span;
use crate::syntax::{self, Jump, Name};
use crate::typed::{Imperative, VarId, VariableKind};

#[derive(Default)]
pub struct Flow {
    /// Outermost first.
    contexts: Vec<Context>,
    /// How many assignments and jumps have been met.
    pub steps: usize,
    /// The mutable variables that the `defer`s in the blocks around name, and where they do.
    pub deferred: Vec<(VarId, Span)>,
}

pub struct Mutable {
    /// How many contexts stand around its declaration.
    depth: usize,
    pub is_assigned: bool,
    /// From `mut` to the name.
    pub keyword: Span,
}

pub type Mutables = Map<VarId, Mutable>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Barrier {
    Function,
    Clause,
    Handle,
    Port,
    ByName,
    Generator,
    Defer,
}

/// An assignment or a jump, by the variable or the word that it names.
#[derive(Clone)]
pub struct Escape {
    pub name: Name,
    pub is_assignment: bool,
}

enum Context {
    /// That of a function or a clause is also where `return` goes.
    Barrier(Barrier, Span, Option<Target>),
    Loop(Box<LoopContext>),
    /// Something that must know whether it is left, with the first thing that does leave it.
    Watched(Option<Escape>),
}

/// The end of an expression, as a place to jump to.
pub struct Target {
    want: Want,
    /// Made by the first jump.
    label: Option<VarId>,
}

pub struct LoopContext {
    pub name: Option<Name>,
    pub end: Target,
    /// A labelled block has none, and `break` reaches it only by its name.
    pub next_turn: Option<Target>,
    /// A `while` or a `for` gives `()`.
    pub takes_value: bool,
}

impl Target {
    pub fn new(want: Want) -> Self {
        Self { want, label: None }
    }

    /// `body`, with the label around it if anything jumps there.
    pub fn around(self, body: Expr) -> Expr {
        let Some(label) = self.label else { return body };
        let span = body.span;
        Imperative::Labelled(label, body).at(self.want.ty, span)
    }
}

impl Flow {
    /// Whether this is inside a function or the right side of a binding, and not at the top level.
    pub fn is_inside(&self) -> bool {
        !self.contexts.is_empty()
    }

    fn target(&mut self, depth: usize, word: &str) -> Option<&mut Target> {
        match &mut self.contexts[depth] {
            Context::Barrier(_, _, target) => target.as_mut(),
            Context::Loop(it) => {
                if word == "continue" {
                    it.next_turn.as_mut()
                } else {
                    Some(&mut it.end)
                }
            }
            Context::Watched(_) => None,
        }
    }
}

impl Checker<'_> {
    fn within<T>(&mut self, context: Context, check: impl FnOnce(&mut Self) -> T) -> (T, Context) {
        self.flow.contexts.push(context);
        let result = check(self);
        (result, self.flow.contexts.pop().expect("contexts nest"))
    }

    pub fn behind<T>(
        &mut self,
        barrier: Barrier,
        span: Span,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.within(Context::Barrier(barrier, span, None), check).0
    }

    /// Checks the parameters and the body of a function or a clause, which `return` ends.
    pub fn returning<T>(
        &mut self,
        barrier: Barrier,
        span: Span,
        want: Want,
        check: impl FnOnce(&mut Self) -> (T, Expr),
    ) -> (T, Expr) {
        match self.within(Context::Barrier(barrier, span, Some(Target::new(want))), check) {
            ((params, body), Context::Barrier(_, _, Some(end))) => (params, end.around(body)),
            _ => unreachable!("a context keeps its kind"),
        }
    }

    pub fn in_loop<T>(
        &mut self,
        it: LoopContext,
        check: impl FnOnce(&mut Self) -> T,
    ) -> (T, LoopContext) {
        match self.within(Context::Loop(Box::new(it)), check) {
            (result, Context::Loop(it)) => (result, *it),
            _ => unreachable!("a context keeps its kind"),
        }
    }

    /// Also gives the first assignment or jump that leaves what `check` checks.
    pub fn watching_escapes<T>(
        &mut self,
        check: impl FnOnce(&mut Self) -> T,
    ) -> (T, Option<Escape>) {
        match self.within(Context::Watched(None), check) {
            (result, Context::Watched(escape)) => (result, escape),
            _ => unreachable!("a context keeps its kind"),
        }
    }

    pub fn make_mutable(&mut self, variable: VarId, pattern: Span) {
        let depth = self.flow.contexts.len();
        let keyword = Span { end: self.program.variables[variable].name.span.start, ..pattern };
        if depth == 0 {
            self.report_mutable_global(keyword);
        }
        self.program.variables[variable].kind = VariableKind::Mutable;
        self.mutables.insert(variable, Mutable { depth, is_assigned: false, keyword });
    }

    /// Reports why `variable`, which is named at `span`, cannot be assigned here, if it cannot.
    pub fn note_assignment(&mut self, variable: VarId, span: Span, method: Option<&Name>) {
        let Some(mutable) = self.mutables.get_mut(&variable) else {
            self.flow.steps += 1;
            return self.report_immutable(variable, span, method);
        };
        mutable.is_assigned = true;
        let depth = mutable.depth;
        if let Some(place) = self.flow.deferred.iter().position(|it| it.0 == variable) {
            let (_, named) = self.flow.deferred[place];
            self.report_assigned_after_defer(variable, span, named);
        }
        let text = self.program.variables[variable].name.text.clone();
        if depth > 0 {
            self.cross(depth, Escape { name: Name { text, span }, is_assignment: true });
        }
    }

    /// The expression of a `defer`, which stands at `span`.
    pub fn cleanup(&mut self, cleanup: &syntax::Expr, span: Span, at: Ambient) -> Statement {
        let statement = self.behind(Barrier::Defer, span, |this| this.discard(cleanup, at));
        self.flow.steps += 1;
        statement.each_child(&mut |expr| {
            expr.each_descendant(&mut |inner| match inner.kind {
                ExprKind::Variable(it, _) if self.mutables.contains_key(&it) => {
                    self.flow.deferred.push((it, inner.span))
                }
                _ => {}
            });
        });
        statement
    }

    /// Leaves the contexts from `depth` on.
    fn cross(&mut self, depth: usize, escape: Escape) {
        self.flow.steps += 1;
        for context in self.flow.contexts.iter_mut().skip(depth).rev() {
            match *context {
                Context::Barrier(barrier, span, _) => {
                    return self.report_barrier(&escape, barrier, span);
                }
                Context::Watched(ref mut first) => _ = first.get_or_insert_with(|| escape.clone()),
                Context::Loop(_) => {}
            }
        }
    }

    /// Whether `name` is `return`, `break` or `continue`, and nothing in scope has taken that name.
    pub fn is_jump(&self, name: &Name) -> bool {
        matches!(&*name.text, "return" | "break" | "continue" | "return!" | "break!")
            && self.scopes.meanings(Namespace::Value, &name.text).is_empty()
    }

    /// The jump that the parser has read as a name, or as a call of one.
    pub fn as_jump(&self, expr: &syntax::Expr) -> Option<Jump> {
        use syntax::ExprKind::{Call, Not, Path, Tuple};
        let (callee, arguments) = match &expr.kind {
            Call(callee, arguments) => (&**callee, Some(arguments)),
            _ => (expr, None),
        };
        let Path(syntax::Path { modules, name, .. }) = &callee.kind else { return None };
        (modules.is_empty() && self.is_jump(name)).then_some(())?;
        let mut value = arguments.map(|arguments| match &arguments[..] {
            [only] => only.clone(),
            items => syntax::Expr { kind: Tuple(items.to_vec()), span: expr.span },
        });
        if name.text.ends_with('!') {
            value = Some(syntax::Expr { kind: Not(value?.into()), span: expr.span });
        }
        Some(Jump { word: name.clone(), label: None, value })
    }

    /// A jump gives no value, so it has whatever type is wanted.
    pub fn jump(&mut self, jump: &Jump, want: Want, span: Span, at: Ambient) -> Expr {
        if !self.is_jump(&jump.word)
            && let Some(expr) = jump.as_use_of_name()
        {
            return self.expr(&expr, want, at);
        }
        let word = jump.word.text.trim_end_matches('!');
        let found = self.find_target(jump, word);
        let Some((depth, target)) = found.and_then(|it| Some((it, self.flow.target(it, word)?)))
        else {
            jump.value.iter().each(|value| _ = self.expr(value, Want::from(ERROR), at));
            self.expect(ERROR, want, span);
            return faulty(span);
        };
        let (wanted, label) = (target.want, target.label);
        let label = label.unwrap_or_else(|| self.temporary(word, wanted.ty, span));
        self.flow.target(depth, word).into_iter().each(|it| it.label = Some(label));
        let name = Name { text: word.to_owned(), span: jump.word.span };
        self.cross(depth + 1, Escape { name, is_assignment: false });
        let value = match &jump.value {
            Some(value) => self.expr(value, wanted, at),
            None => {
                self.expect(UNIT, wanted, span);
                unit(span)
            }
        };
        Imperative::Jump(label, value).at(want.ty, span)
    }

    /// The place of the context that a jump ends. Reports that there is none.
    fn find_target(&mut self, jump: &Jump, word: &str) -> Option<usize> {
        let is_meant = |context: &Context| match (context, &jump.label) {
            (Context::Barrier(_, _, target), _) => word == "return" && target.is_some(),
            (Context::Loop(_), _) if word == "return" => false,
            (Context::Loop(it), None) => it.next_turn.is_some(),
            (Context::Loop(it), Some(label)) => {
                it.name.as_ref().is_some_and(|it| it.text == label.text)
            }
            (Context::Watched(_), _) => false,
        };
        let Some(depth) = self.flow.contexts.iter().rposition(is_meant) else {
            let names = self.flow.contexts.iter().filter_map(|context| match context {
                Context::Loop(it) => Some(it.name.as_ref()?.text.clone()),
                _ => None,
            });
            self.report_no_target(jump, word, &names.collect_vec());
            return None;
        };
        let Context::Loop(it) = &self.flow.contexts[depth] else { return Some(depth) };
        if word == "continue" && it.next_turn.is_none() {
            self.report_continued_block(jump);
        } else if let Some(value) =
            jump.value.as_ref().filter(|_| word == "continue" || !it.takes_value)
        {
            self.report_value_of_jump(word, value.span);
        } else {
            return Some(depth);
        }
        None
    }

    /// A jump to the end of a loop, or of a chain of conditions, that the checker writes itself.
    pub fn jump_to(&mut self, target: &mut Target, value: Expr) -> Expr {
        let span = value.span;
        let label = target.label.unwrap_or_else(|| self.temporary("break", target.want.ty, span));
        target.label = Some(label);
        Imperative::Jump(label, value).at(UNIT, span)
    }

    /// The type of a mutable variable is fixed, so a binding that has one is not generalised.
    pub fn is_any_mutable(&self, variables: &[VarId]) -> bool {
        variables.iter().any(|variable| self.mutables.contains_key(variable))
    }
}

/// `variable = value`
pub fn assign(variable: VarId, value: Expr) -> Expr {
    let span = value.span;
    Imperative::<NodeId>::Assign(variable, value).at(UNIT, span)
}
