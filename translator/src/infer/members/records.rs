//! Named fields: in literals, in patterns, and after a dot.
//!
//! A field's name stands for its place in the constructor, so the typed tree has only calls of
//! constructors and patterns. `p.x` is `match p { Point(x, _) => x }`.

use crate::infer::Checker;
use crate::infer::draft::{Arm, Expr, ExprKind, NodeId, PatternKind, Port};
use crate::infer::effects::perform::Ambient;
use crate::infer::expressions::build::{Shape, shaped, wildcard};
use crate::infer::expressions::name::faulty;
use crate::infer::patterns::pattern::Bound;
use crate::infer::types::store::{ERROR, FunctionType, Head};
use crate::infer::types::want::Want;
use crate::lean::Consume;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{self, Name, Path};
use crate::typed::DataId;

/// A field of a record or a tuple, at one use.
pub struct Field {
    pub constructor: Shape,
    pub index: usize,
    /// Of all the fields.
    pub types: Vec<NodeId>,
}

impl Field {
    pub fn ty(&self) -> NodeId {
        self.types[self.index]
    }
}

impl Checker<'_> {
    /// A constructor's type, with fresh unknowns for the parameters of its data type.
    pub fn constructor_type(
        &mut self,
        data: DataId,
        index: usize,
        span: Span,
    ) -> Option<FunctionType> {
        let (function, _) =
            self.instantiate(&self.declarations.constructors[data][index].clone(), span);
        self.store.as_function(function)
    }

    pub fn has_named_fields(&self, data: DataId, index: usize) -> bool {
        !self.program.data[data].constructors[index].field_names.is_empty()
    }

    /// The place of the field that `name` names, which editors are told of.
    fn field_index(&mut self, data: DataId, index: usize, name: &Name) -> Option<usize> {
        self.offer_fields(data, index, name);
        let names = &self.program.data[data].constructors[index].field_names;
        let place = names.iter().position(|field| field.text == name.text)?;
        self.scopes.refer(
            name.span,
            Namespace::Member,
            Some(Definition::Field(data, index, place)),
        );
        Some(place)
    }

    /// The field `name` of the value at `whole`, whose type is `ty`.
    pub fn field(&mut self, ty: NodeId, name: &Name, whole: Span) -> Option<Field> {
        self.learn_type(ty);
        self.offer_members(ty, name);
        if self.store.is_error(ty) || name.text.is_empty() {
            self.faults += 1;
            return None;
        }
        let number = name.text.parse::<usize>().ok();
        let data = match self.store.head(ty) {
            Some(Head::Tuple) if number.is_some_and(|it| it < self.store.parts(ty).len()) => {
                return Some(Field {
                    constructor: None,
                    index: number?,
                    types: self.store.parts(ty).to_vec(),
                });
            }
            Some(Head::Data(data)) => Some(data),
            None if self.store.flexible(ty).is_some() => {
                match self.declarations.records.get(&name.text).map_or(&[][..], Vec::as_slice) {
                    &[only] => Some(only),
                    _ => {
                        self.report_unknown_receiver(ty, name, whole, false);
                        return None;
                    }
                }
            }
            _ => None,
        };
        let index = data.and_then(|data| match &self.program.data[data].constructors[..] {
            [only] if only.field_names.is_empty() => number.filter(|&it| it < only.fields.len()),
            [_] => self.field_index(data, 0, name),
            _ => None,
        });
        let Some((data, index)) = data.zip(index) else {
            self.report_no_field(ty, name);
            return None;
        };
        let function = self.constructor_type(data, 0, whole)?;
        self.expect(ty, Want::from(function.result), whole);
        Some(Field { constructor: Some((data, 0)), index, types: function.params })
    }

    pub fn read_field(&mut self, whole: Expr, field: &Field) -> Expr {
        let span = whole.span;
        let part =
            self.temporary(&self.field_text(field.constructor, field.index), field.ty(), span);
        let mut parts = field.types.iter().map(|&ty| wildcard(ty, span)).collect_vec();
        parts[field.index] = self.binder(part);
        let arm =
            Arm::plain(shaped(field.constructor, parts, whole.ty, span), self.mention(part, span));
        Expr { kind: ExprKind::Match(vec![Port::plain(whole)], vec![arm]), ty: field.ty(), span }
    }

    /// Besides a constructor's own name, that may be `Shape::Circle`, or `Self` or an alias for a record.
    pub fn constructor_at(&mut self, path: &Path) -> Option<Definition> {
        if self.scopes.peek(Namespace::Constructor, path).is_none() {
            if let Some(owner) = self.owner_in(path) {
                let found = self.constructor_of(owner, &path.name);
                if found.is_none() {
                    self.report_no_member(owner, &path.name, false);
                }
                return found;
            }
            if let Some(Head::Data(data)) = self.type_named(path).and_then(|ty| self.store.head(ty))
                && self.program.data[data].constructors.len() == 1
                && self.has_named_fields(data, 0)
            {
                return Some(Definition::Constructor(data, 0));
            }
        }
        self.lookup(Namespace::Constructor, path)
    }

    pub fn constructor_of(&mut self, ty: NodeId, name: &Name) -> Option<Definition> {
        self.offer_members(ty, name);
        let Head::Data(data) = self.store.head(ty)? else { return None };
        let index =
            self.program.data[data].constructors.iter().position(|it| it.name.text == name.text)?;
        self.scopes.refer(
            name.span,
            Namespace::Constructor,
            Some(Definition::Constructor(data, index)),
        );
        Some(Definition::Constructor(data, index))
    }

    /// The place of each of these fields. Reports those that are unknown or named twice, and the
    /// missing ones unless `has_rest`.
    fn field_places<T>(
        &mut self,
        (data, index): (DataId, usize),
        fields: &[(Name, T)],
        has_rest: bool,
        (span, is_pattern): (Span, bool),
    ) -> Vec<Option<usize>> {
        let faults = self.faults;
        let mut firsts = vec![None; self.program.data[data].constructors[index].fields.len()];
        let place = |(name, _): &(Name, T)| {
            let Some(place) = self.field_index(data, index, name) else {
                self.report_unknown_field(data, index, name);
                return None;
            };
            let Some(first) = firsts[place].replace(name.span) else { return Some(place) };
            self.report_field_twice(name, first);
            None
        };
        let places = fields.iter().map(place).collect_vec();
        let missing = (0..firsts.len()).filter(|&it| firsts[it].is_none()).collect_vec();
        if self.faults == faults && !has_rest && !missing.is_empty() {
            self.report_missing_fields(data, index, &missing, span, is_pattern);
        }
        places
    }

    /// The fields are evaluated as they are written, and the base last.
    pub fn record(&mut self, record: &syntax::Record, want: Want, span: Span, at: Ambient) -> Expr {
        let syntax::Record { path, fields, base } = record;
        let constructor = match self.constructor_at(path) {
            Some(Definition::Constructor(data, index)) => {
                self.constructor_type(data, index, span).map(|it| (data, index, it))
            }
            _ => None,
        };
        let Some((data, index, FunctionType { params, result: ty, .. })) = constructor else {
            fields
                .iter()
                .map(|it| &it.1)
                .chain(base)
                .each(|it| _ = self.expr(it, Want::from(ERROR), at));
            self.expect(ERROR, want, span);
            return faulty(span);
        };
        // What is wanted of the record is known in its fields, unless no such record will do.
        let fits = self.store.head(want.ty) == Some(Head::Data(data));
        if fits {
            self.expect(ty, want, span);
        }
        let places = self.field_places((data, index), fields, base.is_some(), (span, false));
        let is_in_order = base.is_none() && places.is_sorted();
        let (mut steps, mut values) = (Vec::new(), vec![None; params.len()]);
        for ((name, value), place) in fields.iter().zip(places) {
            let value = self.expr(value, Want::from(place.map_or(ERROR, |it| params[it])), at);
            let value = if is_in_order { value } else { self.named(&mut steps, &name.text, value) };
            place.into_iter().zip([value]).each(|(place, value)| values[place] = Some(value));
        }
        let mut others = Vec::new();
        if let Some(base) = base {
            if self.program.data[data].constructors.len() > 1 {
                self.report_base_of_variant(data, base.span);
            }
            let base = self.expr(base, Want::from(ty), at);
            others = self.take_apart(&mut steps, base, Some((data, index)), &params);
        }
        let mut others = others.into_iter();
        let values =
            values.into_iter().map(|value| value.or(others.next()).unwrap_or_else(|| faulty(span)));
        if !fits {
            self.expect(ty, want, span);
        }
        let whole = self.construct(data, index, values.collect_vec(), ty, span);
        Expr { span, ..Expr::block(steps, whole) }
    }

    pub fn record_pattern(
        &mut self,
        pattern: &syntax::Pattern,
        ty: NodeId,
        bound: &mut Bound,
    ) -> PatternKind {
        let (syntax::PatternKind::Record { path, fields, has_rest }, span) =
            (&pattern.kind, pattern.span)
        else {
            unreachable!("it is a record")
        };
        let Some(Definition::Constructor(data, index)) = self.constructor_at(path) else {
            return self.faulty_pattern(fields.iter().map(|it| &it.1), ty, bound);
        };
        let Some(function) = self.constructor_type(data, index, span) else {
            return PatternKind::Wildcard;
        };
        self.expect_pattern(function.result, ty, span);
        let mut parts = function.params.iter().map(|&ty| wildcard(ty, span)).collect_vec();
        let places = self.field_places((data, index), fields, *has_rest, (span, true));
        for ((_, field), place) in fields.iter().zip(places) {
            let part = self.pattern(field, place.map_or(ERROR, |it| function.params[it]), bound);
            place.into_iter().zip([part]).each(|(place, part)| parts[place] = part);
        }
        PatternKind::Constructor(data, index, parts)
    }
}
