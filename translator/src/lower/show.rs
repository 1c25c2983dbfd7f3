//! The derived `show`, in both notations. Each function appends a value to a text.

use super::Lowerer;
use super::derive::{Derived, binary};
use crate::builtins::{Builtin, Notation, Style, Views};
use crate::ir::{Atom, Block, Builder, End, FuncId, Op, Prim, Ty, Type};
use crate::lean::MapEach;
use crate::typed::{self, Operator};

impl Lowerer<'_> {
    /// A value as text.
    pub(super) fn shown(&mut self, code: &mut Builder, notation: Notation, value: Atom) -> Atom {
        let empty = self.out.text("");
        self.show(code, notation, empty, value)
    }

    fn show(&mut self, code: &mut Builder, notation: Notation, text: Atom, value: Atom) -> Atom {
        let ty = self.out.type_of(value);
        let op = match self.out.types.get(ty) {
            Type::Function(..) => return self.append(code, text, "<fn>"),
            Type::Handler(..) => return self.append(code, text, "<handler>"),
            Type::Elaboration(..) => return self.append(code, text, "<elaboration>"),
            Type::Extern(id) if !self.out.types.extern_types[id].is_shown() => {
                let name = &self.out.types.extern_types[id].name.text;
                return self.append(code, text, &format!("<{name}>"));
            }
            _ if self.is_primitive(ty) => Op::Prim(Prim::Show),
            _ => Op::Call(self.derived(Derived::Show(notation), ty)),
        };
        code.bind(&mut self.out, Ty::STRING, op.of([text, value]))
    }

    fn append(&mut self, code: &mut Builder, text: Atom, more: &str) -> Atom {
        let more = self.out.text(more);
        code.bind(&mut self.out, Ty::STRING, binary(Operator::Append, text, more))
    }

    fn finish_with(&mut self, mut code: Builder, text: Atom, last: &str) -> Block {
        let text = self.append(&mut code, text, last);
        code.end(End::Return(text))
    }

    pub(super) fn show_body(
        &mut self,
        notation: Notation,
        text: Atom,
        value: Atom,
        views: Option<Views>,
    ) -> Block {
        let (ty, mut code) = (self.out.type_of(value), Builder::default());
        let is_list =
            matches!(self.out.types.get(ty), Type::Data(it, _) if it == self.out.types.list);
        match views {
            // The checker lets no program make such a collection, but its type may still be shown.
            Some(views)
                if views.shown.is_some_and(Builtin::needs_keys) && !self.is_comparable(ty) =>
            {
                End::Unreachable.into()
            }
            Some(views) => {
                let text = self.append(&mut code, text, views.style.brackets()[0]);
                let items = self.view(&mut code, views.shown, value);
                let rest = Derived::ShowItems(notation, views.style);
                let rest = self.derived(rest, self.out.type_of(items));
                code.end(End::Tail(Op::Call(rest).of([text, items, Atom::Int(0)])))
            }
            None if is_list && notation == Notation::Source => {
                let text = self.append(&mut code, text, "[");
                code.then(self.show_list(text, value, ""))
            }
            None => self.by_case(value, |this, index, parts| {
                this.show_case(notation, text, ty, index, parts)
            }),
        }
    }

    fn is_comparable(&self, ty: Ty) -> bool {
        let types = &self.out.types;
        let is_data = |ty| match types.get(ty) {
            Type::Extern(id) => types.extern_types[id].has_equality(),
            other => matches!(
                other,
                Type::Builtin(..) | Type::Tuple(_) | Type::Data(..) | Type::Opaque(_)
            ),
        };
        types.held_within(vec![ty]).into_iter().all(is_data)
    }

    fn show_case(
        &mut self,
        notation: Notation,
        text: Atom,
        ty: Ty,
        index: Option<usize>,
        parts: &[Atom],
    ) -> Block {
        let (opening, names, closing) = match index {
            None => ("(".to_owned(), &[][..], ")"),
            Some(index) => {
                let id = typed::DataId(self.out.types.data_of(ty).0);
                if let (Some(sign), &[start, end]) = (self.typed.known.range_sign(id), parts) {
                    let mut code = Builder::default();
                    let text = self.show(&mut code, notation, text, start);
                    let text = self.append(&mut code, text, sign);
                    let text = self.show(&mut code, notation, text, end);
                    return code.end(End::Return(text));
                }
                let data = &self.typed.data[id];
                let typed::Constructor { name, field_names, .. } = &data.constructors[index];
                match (&field_names[..], notation) {
                    ([], Notation::Qualified) => {
                        (format!("{}::{}(", data.name.text, name.text), &[][..], ")")
                    }
                    ([], Notation::Source) => (format!("{}(", name.text), &[][..], ")"),
                    (names, _) => (format!("{} {{ ", name.text), names, " }"),
                }
            }
        };
        let mut code = Builder::default();
        let mut text = self.append(&mut code, text, &opening);
        for (place, &part) in parts.iter().enumerate() {
            if place > 0 {
                text = self.append(&mut code, text, ", ");
            }
            if let Some(name) = names.get(place) {
                text = self.append(&mut code, text, &format!("{}: ", name.text));
            }
            text = self.show(&mut code, notation, text, part);
        }
        self.finish_with(code, text, closing)
    }

    /// The items of a list, with `separator` before the first, and then the closing bracket.
    pub(super) fn show_list(&mut self, text: Atom, list: Atom, separator: &str) -> Block {
        self.by_case(list, |this, _, parts| {
            let mut code = Builder::default();
            let &[item, rest] = parts else { return this.finish_with(code, text, "]") };
            let text = this.append(&mut code, text, separator);
            let text = this.show(&mut code, Notation::Source, text, item);
            let tail = this.derived(Derived::ShowTail, this.out.type_of(rest));
            code.end(End::Tail(Op::Call(tail).of([text, rest])))
        })
    }

    /// The body of `function`, which loops.
    pub(super) fn show_items(
        &mut self,
        (notation, style): (Notation, Style),
        function: FuncId,
        text: Atom,
        items: Atom,
        index: Atom,
    ) -> Block {
        let with_item = |this: &mut Self, mut item| {
            let mut code = Builder::default();
            let mut text = this.separated(&mut code, text, index);
            if style == Style::Map {
                let entry = code.unpack(&mut this.out, item);
                text = this.show(&mut code, notation, text, entry[0]);
                (text, item) = (this.append(&mut code, text, ": "), entry[1]);
            }
            let text = this.show(&mut code, notation, text, item);
            let next =
                code.bind(&mut this.out, Ty::INT, binary(Operator::Add, index, Atom::Int(1)));
            code.end(End::Tail(Op::Call(function).of([text, items, next])))
        };
        let close =
            |this: &mut Self| this.finish_with(Builder::default(), text, style.brackets()[1]);
        self.if_item((items, index), with_item, close)
    }

    /// Appends a comma, unless the item at `index` is the first.
    fn separated(&mut self, code: &mut Builder, text: Atom, index: Atom) -> Atom {
        let is_first =
            code.bind(&mut self.out, Ty::BOOL, binary(Operator::Equal, index, Atom::Int(0)));
        let (join, separator) = (self.out.new_join(), self.out.temporary(Ty::STRING));
        let [none, comma] =
            ["", ", "].map_each(|it| End::Jump(join, vec![self.out.text(it)]).into());
        code.push(crate::ir::Statement::Join(
            join,
            vec![separator],
            End::branch(is_first, none, comma).into(),
        ));
        code.bind(&mut self.out, Ty::STRING, binary(Operator::Append, text, separator.into()))
    }
}
