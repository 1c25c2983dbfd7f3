//! Performing effects in the row of the surroundings, and remembering where each came from.

use crate::index::{Map, Set, Table};
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::infer::types::store::{CLOSED, ERROR, Head, Node, OriginId, Unknown};
use crate::infer::types::unify::Fault;
use crate::lean::Consume;
use crate::resolve::Definition;
use crate::source::Span;
use crate::syntax::Computation;
use crate::typed::{EffectId, VarId};

/// The row of an expression's surroundings.
#[derive(Clone, Copy)]
pub struct Ambient {
    pub row: NodeId,
    pub limit: Limit,
}

impl Ambient {
    /// Allows anything, since the fault has been reported.
    pub const FAULTY: Self = Self { row: ERROR, limit: Limit::Inferred };
}

/// What bounds a row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Limit {
    Inferred,
    TopLevel,
    Main,
    Annotation(WrittenRow),
    /// The type that is wanted of this function or handler.
    Wanted(Span),
    /// This handler, whose own row is closed or rigid.
    Handler(Span),
    /// The target of an elaboration of this effect.
    Target(WrittenRow, EffectId),
    Lift,
}

impl Limit {
    /// The annotation of a function's result, which stands for `row`.
    pub fn of_result(result: &Computation, row: NodeId) -> Self {
        let unwritten = Span { end: result.ty.span.start, ..result.ty.span };
        let span = result.row.as_ref().map_or(unwritten, |row| row.span);
        Self::Annotation(WrittenRow { row, span, place: result.span() })
    }
}

/// A row in the text, which an error may offer to change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct WrittenRow {
    pub row: NodeId,
    /// Empty, and just before the type, if the row is `<>` by omission.
    pub span: Span,
    /// What an error points at.
    pub place: Span,
}

/// The expression at `span` performs `row`, so the row of its surroundings must hold that.
#[derive(Clone, Copy)]
pub struct Requirement {
    pub row: NodeId,
    pub cause: Option<Cause>,
    pub span: Span,
    pub at: Ambient,
}

/// What performs a row.
#[derive(Clone, Copy)]
pub enum Cause {
    Call(Option<Definition>),
    /// A call of the expression at this place, which is not a name.
    ComputedCall(Span),
    /// The clauses of a handler, at `handle`.
    Handler,
    /// The target of an elaboration of this label, at `elab`.
    Elaboration(NodeId),
    Lift,
    Argument(VarId),
}

/// How a label came into a row.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// The last expression that passed it on.
    pub site: Option<(Cause, Span)>,
    /// The operation that it began with, and where that is named.
    pub operation: Option<(usize, Span)>,
}

/// A row that an expression is inferred in, and that its surroundings must hold afterwards.
#[derive(Clone, Copy)]
pub struct OwnRow {
    row: NodeId,
    around: NodeId,
    /// An effect that may be handled in between.
    except: Option<EffectId>,
}

#[derive(Default)]
pub struct Performed {
    origins: Table<OriginId, Origin>,
    /// How often each effect has been performed so far.
    counts: Map<EffectId, usize>,
    /// The sum of those.
    total: usize,
    /// The lowest level of a row's tail that has been performed under the handler being watched.
    lowest_tail: u32,
    /// The effects that have a handler somewhere outside `std`.
    pub handled: Set<EffectId>,
    /// Each `lift` so far, with its effect.
    pub lifts: Vec<(Span, EffectId)>,
    pub reported: Set<(Limit, EffectId)>,
    /// The requirements whose tails wait for the end of the binding that they stand in.
    postponed: Vec<Requirement>,
}

impl Performed {
    /// Notes something that may perform any effect.
    pub fn anything(&mut self) {
        self.lowest_tail = 0;
    }
}

impl Checker<'_> {
    pub fn fresh_ambient(&mut self) -> Ambient {
        Ambient { row: self.store.fresh_row(), limit: Limit::Inferred }
    }

    pub fn origin(&self, label: NodeId) -> Origin {
        match self.store.head(label) {
            Some(Head::Label(_, Some(origin))) => self.performed.origins[origin],
            _ => Origin::default(),
        }
    }

    pub fn site_of(&self, label: NodeId) -> Option<Span> {
        self.origin(label).site.map(|site| site.1).filter(|&span| !self.input.sources.is_std(span))
    }

    fn with_origin(&mut self, label: NodeId, origin: Origin) -> Node {
        match self.store.node(label) {
            Node::Apply(Head::Label(effect, _), parts) => {
                Node::Apply(Head::Label(effect, Some(self.performed.origins.push(origin))), parts)
            }
            other => other,
        }
    }

    pub fn performed_by_operation(&mut self, label: NodeId, index: usize, span: Span) -> NodeId {
        let node = self.with_origin(label, Origin { site: None, operation: Some((index, span)) });
        self.store.nodes.push(node)
    }

    /// The expression at `span` performs `row`.
    pub fn perform(&mut self, row: NodeId, cause: Cause, span: Span, at: Ambient) {
        let (mut labels, tail) = self.store.split_row(row);
        for label in &mut labels {
            if let Some(effect) = self.store.effect(*label) {
                *self.performed.counts.entry(effect).or_default() += 1;
                self.performed.total += 1;
                if self.program.effects[effect].higher_order {
                    self.performed.anything();
                }
            }
            let node = self
                .with_origin(*label, Origin { site: Some((cause, span)), ..self.origin(*label) });
            *label = self.store.nodes.push(node);
        }
        if let Node::Unknown(Unknown { level, .. }) | Node::Rigid(_, level) = self.store.node(tail)
        {
            self.performed.lowest_tail = self.performed.lowest_tail.min(level);
        }
        let row = self.store.row(&labels, tail);
        self.meet(Requirement { row, cause: Some(cause), span, at });
    }

    /// Makes the surroundings hold a row, which is opened if it is closed.
    pub fn require(&mut self, row: NodeId, span: Span, at: Ambient) {
        self.meet(Requirement { row, cause: None, span, at });
    }

    /// A row that ends in a written variable fits surroundings that have further higher-order
    /// labels. While the surroundings are still being inferred, more of those may follow, as in
    /// `{ callback(); local!(..) }`. So the labels are fitted now, and the tail is left for later.
    fn meet(&mut self, need: Requirement) {
        let (labels, tail) = self.store.split_row(need.row);
        let is_written = matches!(self.store.node(tail), Node::Unknown(it) if it.written.is_some());
        if !is_written || self.store.flexible(self.store.split_row(need.at.row).1).is_none() {
            return self.fit(need);
        }
        let (faults, row) = (self.faults, self.store.row(&labels, CLOSED));
        self.fit(Requirement { row, ..need });
        if self.faults == faults {
            self.performed.postponed.push(need);
        }
    }

    /// Checks the right side of a binding, and then fits the tails that were postponed in it.
    pub fn deciding_tails<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.performed.postponed.len();
        let result = check(self);
        self.performed.postponed.split_off(outer).into_iter().each(|need| self.fit(need));
        result
    }

    fn fit(&mut self, need @ Requirement { span, at, .. }: Requirement) {
        let (mut labels, tail) = self.store.split_row(need.row);
        let is_written =
            self.store.param(tail).is_some_and(|it| self.program.params[it].is_written);
        let ends_differ = is_written && tail != self.store.split_row(at.row).1;
        while !labels.is_empty() || tail != CLOSED {
            let row = self.store.row(&labels, tail);
            let opened = self.store.open_row(row);
            match self.store.unify(at.row, opened) {
                Ok(()) => return self.remember_operations(&labels, at),
                // A higher-order label has no handler that the call would have to skip.
                Err(Fault::Absent(label)) if is_written && self.is_higher_order(label) => {
                    labels.push(label);
                }
                Err(Fault::Unexpected(label)) if labels.contains(&label) && !ends_differ => {
                    self.report_forbidden(label, span, at);
                    labels.retain(|&other| other != label);
                }
                Err(fault) => return self.report_rows(fault, Requirement { row, ..need }),
            }
        }
    }

    pub fn is_higher_order(&self, label: NodeId) -> bool {
        self.store.effect(label).is_some_and(|effect| self.program.effects[effect].higher_order)
    }

    /// Lets the labels of an annotation tell callers which operation they stand for.
    fn remember_operations(&mut self, labels: &[NodeId], at: Ambient) {
        if labels.is_empty() || !matches!(at.limit, Limit::Annotation(_)) {
            return;
        }
        for written in self.store.split_row(at.row).0 {
            let same =
                labels.iter().find(|&&it| self.store.effect(it) == self.store.effect(written));
            if let (None, Some(&same)) = (self.origin(written).operation, same) {
                self.store.nodes[written] = self.with_origin(written, self.origin(same));
            }
        }
    }

    pub fn in_own_row<T>(
        &mut self,
        own: Ambient,
        at: Ambient,
        except: Option<EffectId>,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.own_rows.push(OwnRow { row: own.row, around: at.row, except });
        let result = check(self);
        self.own_rows.pop();
        result
    }

    /// If `ty` is unknown, gives the surroundings at once the labels that they must come to hold. In
    /// `let n = get().len();` that finds the state's type in the row of the function.
    pub fn learn_type(&mut self, ty: NodeId) {
        for place in (0..self.own_rows.len()).rev() {
            let OwnRow { row, around, except } = self.own_rows[place];
            if self.store.flexible(ty).is_none() {
                return;
            }
            let mut labels = self.store.split_row(row).0;
            labels.retain(|&label| {
                self.store.effect(label) != except && !self.is_higher_order(label)
            });
            let rest = self.store.fresh_row();
            let needed = self.store.row(&labels, rest);
            self.store.unify(around, needed).ok();
        }
    }

    /// Also tells whether what `check` checks may perform any effect.
    pub fn watching_effects<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let before = self.performed.total;
        let (result, is_open) = self.watching_tails(check);
        (result, is_open || self.performed.total > before)
    }

    /// Also tells whether it performs a row that comes from outside, and so may hold anything.
    fn watching_tails<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let outer = std::mem::replace(&mut self.performed.lowest_tail, u32::MAX);
        let result = self.nested(check);
        let is_open = self.performed.lowest_tail <= self.store.level;
        self.performed.lowest_tail = self.performed.lowest_tail.min(outer);
        (result, is_open)
    }

    /// Checks the body of a handler, and warns if that cannot perform any of the `handled` labels.
    pub fn watching<T>(
        &mut self,
        handled: &[NodeId],
        handler: Span,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let effects = handled.iter().filter_map(|&label| self.store.effect(label)).collect_vec();
        let total = |this: &Self| {
            effects.iter().filter_map(|it| this.performed.counts.get(it)).sum::<usize>()
        };
        let before = total(self);
        if !self.scopes.in_std() {
            self.performed.handled.extend(&effects);
        }
        let (body, is_open) = self.watching_tails(check);
        if !effects.is_empty() && total(self) == before && !is_open {
            self.warn_of_needless_handler(handler, &effects);
        }
        body
    }
}
