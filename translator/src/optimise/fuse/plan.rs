//! Chooses the sites to fuse in this round, and gives up on those that can never be fused.
//!
//! ```text
//! handle[counter]             Wait: its operations pass `choices`, which takes control
//!     handle[choices]         Now
//!         handle[unknown()]   not a site: the handler is known only at run time
//!             ..
//! ```
//!
//! Each site gets a [`Verdict`], from the [`Obstacles`] between its operations and its handler.
//! Here `choices` is fused now, provided that its own operations do not pass the unknown handler.
//!
//! A direct copy can fall back on the general path for a single call, so clauses that run in place
//! tolerate most obstacles. A copy in continuation-passing style cannot, so for a clause that takes
//! control the whole scope must be clear, and its size is charged to the budget beforehand.
//!
//! A site that is given up becomes an obstacle to others, so the plan is made again until it is
//! stable.

use super::super::Optimiser;
use crate::index::{Map, Set, Table};
use crate::ir::effects::{Effects, Obstacles};
use crate::ir::*;
use crate::lean::Consume;

const FORWARDS: &str =
    "not fused: it is installed again inside itself, and forwards to the one outside";
const BEHIND_DYNAMIC: &str =
    "not fused: it takes the continuation, and its operations pass a scope on the general path";
const BEHIND_LIFT: &str =
    "not fused: it takes the continuation, and its operations pass a `lift` of another effect";
const ENTANGLED: &str = "not fused: it takes the continuation, and it and another handler are each installed inside the other";
const PORT_FRAMES: &str =
    "not fused: its requests pass a scope on the general path, or Rust may hold its continuation";
const PORT_LAYERS: &str = "not fused: its continuation is called outside tail position, and a port of another type stops the same effect";
const PORT_LIFT: &str = "not fused: its continuation holds a `lift` of its own effect";
const PORT_RIVALS: &str = "not fused: another port may stop the same computation at other effects";
const TARGETS_ITSELF: &str =
    "not fused: its effect is among its own targets, by way of other elaborations";
const TOO_LARGE: &str = "not fused: the code under it is too large to copy";

/// A handler and the body under it.
pub(super) type Site = (HandlerId, FuncId);

pub(super) struct Plan {
    pub(super) effects: Effects,
    pub(super) sites: Set<Site>,
    /// The effects whose operations may pass a call of a closure on their way to a chosen site.
    pub(super) labels_behind_closures: Vec<LabelId>,
}

enum Verdict {
    Now,
    Wait,
    Never(&'static str),
}

pub(super) fn plan(optimiser: &mut Optimiser<'_>, effects: Effects) -> Option<Plan> {
    let mut up_to_date = Some(effects);
    loop {
        let program = &mut *optimiser.program;
        let sites = open_sites(program);
        if sites.is_empty() {
            return None;
        }
        let effects = up_to_date.take().unwrap_or_else(|| Effects::of(program));
        let planner = Planner::new(program, effects, &sites);
        let (mut ready, mut waiting, mut never) = (Set::default(), Vec::new(), Map::default());
        let (mut budget, mut paid) = (optimiser.budget, Set::default());
        for site in planner.candidates(&sites) {
            match planner.verdict(site) {
                Verdict::Now if planner.fits_budget(site, &mut budget, &mut paid) => {
                    _ = ready.insert(site)
                }
                Verdict::Now => _ = never.insert(site, TOO_LARGE),
                Verdict::Wait => waiting.push(site),
                Verdict::Never(reason) => _ = never.insert(site, reason),
            }
        }
        // The continuations of a port are either all packed or all closures, so its sites are fused
        // in the same round or not at all.
        let is_port = |handler: HandlerId| {
            matches!(planner.program.handlers[handler].role, Role::Port { .. })
        };
        let held_back = |handler: HandlerId| {
            waiting
                .iter()
                .any(|&(other, _)| planner.share_a_label(handler, other) && is_port(other))
        };
        ready.retain(|&(handler, _)| !(is_port(handler) && held_back(handler)));
        if ready.is_empty() && never.is_empty() {
            let is_behind_dynamic = |site| planner.obstacles(site).has_any(Obstacles::GENERAL_PATH);
            let reason = |site| if is_behind_dynamic(site) { BEHIND_DYNAMIC } else { ENTANGLED };
            never = planner.entangled(&waiting).into_iter().map(|it| (it, reason(it))).collect();
        }
        let behind_closures =
            ready.iter().filter(|&&site| planner.obstacles(site).has_any(Obstacles::CLOSURE));
        let labels_behind_closures = behind_closures
            .flat_map(|&(handler, _)| planner.program.handlers[handler].labels.clone())
            .collect_vec();
        let Planner { effects, .. } = planner;

        // A handler that is refused or postponed is a new obstacle to others, so plan again.
        let mut changed = give_up(program, &never);
        for (handler, _) in waiting {
            let handler = &mut program.handlers[handler];
            if handler.fusion == Fusion::Possible && !handler.takes_control() {
                (handler.fusion, changed) = (Fusion::Postponed, true);
            }
        }
        if !changed {
            let waited =
                program.handlers.values_mut().filter(|handler| handler.fusion == Fusion::Postponed);
            waited.each(|handler| handler.fusion = Fusion::Possible);
            return (!ready.is_empty()).then_some(Plan {
                effects,
                sites: ready,
                labels_behind_closures,
            });
        }
    }
}

/// Each scope that might be fused, with the functions in which it stands.
fn open_sites(program: &Program) -> Map<Site, Vec<FuncId>> {
    let mut sites = Map::<_, Vec<_>>::default();
    for (id, function) in program.functions.iter() {
        function.body.each_expr(|expr, _| match expr.op {
            Op::Under(Scope::Known(handler), body, _)
                if !matches!(program.handlers[handler].fusion, Fusion::Refused(_)) =>
            {
                sites.entry((handler, body)).or_default().push(id);
            }
            _ => {}
        });
    }
    sites
}

/// Marks the sites as refused, and returns whether there were any. Other sites of the same handler
/// may still be fused, so these get a copy of the handler, except for a port.
fn give_up(program: &mut Program, never: &Map<Site, &'static str>) -> bool {
    let mut twins = Map::default();
    for id in program.functions.ids().filter(|_| !never.is_empty()) {
        program.functions[id].body.each_expr_mut(|expr, _| {
            let Op::Under(Scope::Known(handler), body, _) = &mut expr.op else { return };
            let Some(&reason) = never.get(&(*handler, *body)) else { return };
            if !matches!(program.handlers[*handler].role, Role::Port { .. }) {
                *handler = *twins
                    .entry((*handler, reason))
                    .or_insert_with(|| program.handlers.push(program.handlers[*handler].clone()));
            }
            program.handlers[*handler].fusion = Fusion::Refused(reason);
        });
    }
    !never.is_empty()
}

fn is_open_port(handler: &Handler) -> bool {
    matches!(handler.role, Role::Port { .. }) && !matches!(handler.fusion, Fusion::Refused(_))
}

struct Planner<'a> {
    program: &'a Program,
    effects: Effects,
    /// The sites whose body may come back to them.
    recursive: Set<Site>,
    mentions: Table<FuncId, Vec<FuncId>>,
}

impl<'a> Planner<'a> {
    fn new(program: &'a Program, effects: Effects, sites: &Map<Site, Vec<FuncId>>) -> Self {
        let mentions = graph::mentions(program);
        let group = graph::numbering(&graph::components(&mentions));
        let recursive = sites
            .iter()
            .filter(|((_, body), owners)| owners.iter().any(|&owner| group[owner] == group[*body]));
        Planner {
            program,
            effects,
            recursive: recursive.map(|(site, _)| *site).collect(),
            mentions,
        }
    }

    /// The sites to consider in this round. Elaborations go before handlers, since their clauses
    /// install handlers and perform operations. They go one effect in each round, and an effect
    /// before those that it elaborates into.
    fn candidates(&self, sites: &Map<Site, Vec<FuncId>>) -> Vec<Site> {
        let elaborated = |&(handler, _): &Site| {
            let handler = &self.program.handlers[handler];
            handler.labels.first().copied().filter(|_| handler.role == Role::Elaboration)
        };
        let labels: Set<_> = sites.keys().filter_map(elaborated).collect();
        let is_target =
            |label: &LabelId| labels.iter().any(|&other| self.targets(other).contains(label));
        let first = labels
            .iter()
            .copied()
            .find(|label| !is_target(label))
            .or(labels.iter().next().copied());
        sites.keys().copied().filter(|site| elaborated(site) == first).collect_vec()
    }

    /// The effects that `label` elaborates into, directly or by way of others.
    fn targets(&self, label: LabelId) -> Set<LabelId> {
        let (mut found, mut unseen) = (Set::default(), vec![label]);
        while let Some(label) = unseen.pop() {
            unseen.extend(
                self.program.labels[label].targets.iter().filter(|&&target| found.insert(target)),
            );
        }
        found
    }

    fn obstacles(&self, (handler, body): Site) -> Obstacles {
        let own =
            self.effects.function(body).among(self.program, &self.program.handlers[handler].labels);
        own.fold(Obstacles::NONE, |obstacles, performed| obstacles | performed.obstacles)
    }

    fn share_a_label(&self, one: HandlerId, other: HandlerId) -> bool {
        self.program.handlers[one]
            .labels
            .iter()
            .any(|label| self.program.handlers[other].labels.contains(label))
    }

    fn verdict(&self, site @ (id, body): Site) -> Verdict {
        let (program, handler, mut obstacles) =
            (self.program, &self.program.handlers[id], self.obstacles(site));
        if handler.role == Role::Elaboration {
            let label = handler.labels[0];
            return if self.targets(label).contains(&label) {
                Verdict::Never(TARGETS_ITSELF)
            } else {
                Verdict::Now
            };
        }
        let reached = self
            .effects
            .function(body)
            .among(program, &handler.labels)
            .map(|performed| handler.clause(performed.operation))
            .collect_vec();
        let forwards = |clause: &&Clause| {
            self.effects.function(clause.function).among(program, &handler.labels).next().is_some()
        };
        let is_port = matches!(handler.role, Role::Port { .. });
        if is_port {
            let is_alike = |&(other, port): &(HandlerId, &Handler)| {
                other != id && port.replay().is_some() && self.share_a_label(id, other)
            };
            let alike = program.handlers.iter().filter(is_alike).collect_vec();
            if alike.iter().any(|(_, other)| other.input == handler.input) {
                return Verdict::Never(PORT_RIVALS);
            }
            // Only the general path can put the frames of one around the other's in constant time.
            if !alike.is_empty() && obstacles.has_any(Obstacles::AFTER_PORT) {
                return Verdict::Never(PORT_LAYERS);
            }
            // The continuation may be called under another handler, which the lift must then skip.
            if self
                .effects
                .function(body)
                .among(program, &handler.labels)
                .any(|performed| performed.reach > 1)
            {
                return Verdict::Never(PORT_LIFT);
            }
            let is_hosted =
                |clause: &Clause| program.host.types.contains(&program.continuation_type(clause));
            if obstacles.has_any(Obstacles::GENERAL_PATH) || handler.clauses.iter().any(is_hosted) {
                return Verdict::Never(PORT_FRAMES);
            }
            obstacles = obstacles.without(Obstacles::PORT);
        } else if !program
            .handlers
            .iter()
            .any(|(other, port)| is_open_port(port) && self.share_a_label(id, other))
        {
            // No port is left to wait for.
            obstacles = obstacles.without(Obstacles::PORT);
        }
        if !is_port && reached.iter().all(|clause| clause.kind != ClauseKind::Control) {
            if self.recursive.contains(&site) && reached.iter().any(forwards) {
                return Verdict::Never(FORWARDS);
            }
            return if obstacles.has_any(Obstacles::CONTROL | Obstacles::PORT) {
                Verdict::Wait
            } else {
                Verdict::Now
            };
        }
        match obstacles {
            _ if obstacles.has_any(Obstacles::IN_PLACE | Obstacles::CONTROL | Obstacles::PORT) => {
                Verdict::Wait
            }
            _ if obstacles.has_any(Obstacles::GENERAL_PATH | Obstacles::HIGHER_ORDER) => {
                Verdict::Never(BEHIND_DYNAMIC)
            }
            _ if obstacles.has_any(Obstacles::LIFT) => Verdict::Never(BEHIND_LIFT),
            _ => Verdict::Now,
        }
    }

    /// Charges the budget for the code under a site that needs continuation passing, if it fits.
    /// The sites of a handler share their copies, which `paid` lists. Direct copies are charged one
    /// at a time, when they are made.
    fn fits_budget(
        &self,
        site @ (id, body): Site,
        budget: &mut usize,
        paid: &mut Set<Site>,
    ) -> bool {
        let (program, handler) = (self.program, &self.program.handlers[id]);
        if !handler.takes_control() {
            return true;
        }
        let is_copied = |function: &FuncId| {
            self.effects.function(*function).among(program, &handler.labels).next().is_some()
                && !paid.contains(&(id, *function))
        };
        let mut unseen = if self.obstacles(site).has_any(Obstacles::CLOSURE) {
            program.functions.ids().collect_vec()
        } else {
            vec![body]
        };
        let (mut seen, mut size) = (Set::default(), 0);
        while let Some(id) = unseen.pop().filter(|_| size <= *budget) {
            if is_copied(&id) && seen.insert(id) {
                size += 2 * program.functions[id].body.size();
                unseen.extend(&self.mentions[id]);
            }
        }
        let Some(left) = budget.checked_sub(size) else { return false };
        *budget = left;
        paid.extend(seen.into_iter().map(|function| (id, function)));
        true
    }

    /// The sites to give up when all wait for each other: those that take control if there are any,
    /// and of those the recursive ones if there are any.
    fn entangled(&self, waiting: &[Site]) -> Vec<Site> {
        let mut sites = waiting.to_vec();
        for keep in [
            |this: &Self, (handler, _): Site| this.program.handlers[handler].takes_control(),
            |this: &Self, site| this.recursive.contains(&site),
        ] {
            if sites.iter().any(|&site| keep(self, site)) {
                sites.retain(|&site| keep(self, site));
            }
        }
        sites
    }
}
