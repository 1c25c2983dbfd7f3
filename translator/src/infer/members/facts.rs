//! What tools want to know about members: each method's signature, and what could follow a dot.

use super::impls::{Method, MethodId};
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::infer::types::settle::Settler;
use crate::infer::types::store::Head;
use crate::lean::{Consume, PushAll};
use crate::resolve::{Definition, ModuleId};
use crate::source::Span;
use crate::syntax::{Name, Receiver};
use crate::typed::{DataId, TypePrinter, VarId};

/// An editor puts this name at the cursor, to learn which members could stand there.
pub const PLACEHOLDER: &str = "placeholder_at_cursor";

#[derive(Default)]
pub struct Members {
    /// The functions and constants of every `impl`, in order.
    pub methods: Vec<MethodFacts>,
    /// Present if [`PLACEHOLDER`] stands where a member is looked for.
    pub offers: Option<Vec<Offer>>,
}

pub struct MethodFacts {
    pub variable: VarId,
    pub name: Span,
    /// The type after `impl`.
    pub owner: Span,
    pub module: Option<ModuleId>,
    pub has_receiver: bool,
    /// Its head as a user would write it, with `self`.
    pub signature: String,
}

pub enum Offer {
    /// A field or a constructor.
    Declared(Definition),
    /// By the span of its name, since it may not have been checked yet.
    Method(Span),
    /// A field without a name.
    Item(usize),
}

impl Checker<'_> {
    fn wants_offers(&self, name: &Name) -> bool {
        self.input.for_tools && name.text == PLACEHOLDER && self.facts.members.offers.is_none()
    }

    /// Notes the members of a type, if `name` asks for them. If the type is unknown, they are
    /// those of the program's own types.
    pub fn offer_members(&mut self, ty: NodeId, name: &Name) {
        if !self.wants_offers(name) {
            return;
        }
        let (mut offers, is_unknown) = (Vec::new(), self.store.flexible(ty).is_some());
        match self.store.head(ty) {
            Some(Head::Tuple) => offers.push_all((0..self.store.parts(ty).len()).map(Offer::Item)),
            Some(Head::Data(data)) => {
                let constructors = &self.program.data[data].constructors;
                match &constructors[..] {
                    [only] if only.field_names.is_empty() => {
                        offers.push_all((0..only.fields.len()).map(Offer::Item));
                    }
                    [_] => offers.push_all(self.fields_on_offer(data, 0)),
                    _ => {}
                }
                let named = (0..constructors.len())
                    .filter(|&it| constructors[it].name.span != self.program.data[data].name.span);
                offers.push_all(named.map(|it| Offer::Declared(Definition::Constructor(data, it))));
            }
            _ if is_unknown => {
                let records = self.declarations.records.values().flatten();
                offers.push_all(records.flat_map(|&data| self.fields_on_offer(data, 0)));
            }
            _ => {}
        }
        let fits = |&(id, it): &(MethodId, &Method)| {
            self.is_visible(id) && (Some(it.owner) == self.owner(ty) || is_unknown && !it.is_std)
        };
        let methods = self.methods.all.iter().rev().filter(fits);
        offers.push_all(methods.map(|(_, it)| Offer::Method(it.name.span)));
        self.facts.members.offers = Some(offers);
    }

    /// Likewise for a name between the braces of a record or of its pattern.
    pub fn offer_fields(&mut self, data: DataId, index: usize, name: &Name) {
        if self.wants_offers(name) {
            self.facts.members.offers = Some(self.fields_on_offer(data, index).collect_vec());
        }
    }

    fn fields_on_offer(&self, data: DataId, index: usize) -> impl Iterator<Item = Offer> + use<> {
        let count = self.program.data[data].constructors[index].field_names.len();
        (0..count).map(move |field| Offer::Declared(Definition::Field(data, index, field)))
    }

    pub fn note_methods(&mut self) {
        for id in self.methods.all.ids() {
            let it = &self.methods.all[id];
            let Some(variable) = it.variable else { continue };
            let (name, owner, has_receiver) =
                (it.name.span, it.self_type.span, it.receiver().is_some());
            // The signature of one of `std` is only read, so its types need no paths.
            let outer = (!it.is_std).then(|| self.scopes.move_to(it.scope.clone()));
            let (module, signature) =
                (self.scopes.current_module(), self.method_signature(id, variable));
            if let Some(outer) = outer {
                self.scopes.move_to(outer);
            }
            let facts = MethodFacts { variable, name, owner, module, has_receiver, signature };
            self.facts.members.methods.push(facts);
        }
    }

    fn method_signature(&mut self, id: MethodId, variable: VarId) -> String {
        let method = &self.methods.all[id];
        let (whole, receiver) = (self.program.variables[variable].ty, method.receiver());
        let (mut shown, mut owner) = (whole, whole);
        let mut names = method.function().map(|function| {
            let text = |span| match self.input.sources.text(span) {
                "" => "_".to_owned(),
                written => written.to_owned(),
            };
            function.params.iter().map(|it| text(it.pattern.span)).collect_vec()
        });
        let mut head = String::new();
        if let (Some(receiver), Some(names), Some(function)) =
            (receiver, &mut names, self.store.as_function(whole))
        {
            // A method that changes `self` gives the pair of that and its own result.
            let result = match (receiver, self.store.parts(function.result)) {
                (Receiver::Mutable, &[_, result]) => result,
                _ => function.result,
            };
            owner = function.params[0];
            shown = self.store.function(&function.params[1..], function.row, result);
            let (sign, own) = (if receiver == Receiver::Value { "" } else { "&" }, names.remove(0));
            head = format!("{sign}{own}{}", if names.is_empty() { "" } else { ", " });
        }
        let mut settler = Settler::for_message(&self.store, &mut self.program);
        let (owner, shown) = (settler.ty(owner), settler.ty(shown));
        let paths = |nominal| self.nominal_path(nominal);
        let mut printer = TypePrinter::new(&self.program);
        if !method.is_std {
            printer = printer.with_paths(&paths);
        }
        // The variables of the `impl` get their names first.
        printer.list(&[owner]);
        let text = printer.signature(&method.name.text, names.as_deref(), shown);
        text.replacen('(', &format!("({head}"), 1)
    }
}
