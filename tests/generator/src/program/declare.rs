//! Random types and labels, and the declarations of data types and effects.

use super::Generator;
use super::library::CONSOLE;
use super::scope::Context;
use super::types::{Label, Row, Substitution, Type, applied, commas};

pub struct Data {
    pub name: String,
    pub params: Vec<String>,
    /// The first is not recursive.
    pub constructors: Vec<(String, Vec<Type>)>,
}

pub struct Effect {
    pub name: String,
    pub params: Vec<String>,
    pub operations: Vec<Operation>,
}

/// The one type variable that an operation may have of its own.
const OWN: &str = "a";

#[derive(Clone)]
pub struct Operation {
    pub name: String,
    pub params: Vec<Type>,
    /// The effects that the first argument has beyond those of the call.
    pub extra: Vec<Label>,
    pub result: Type,
}

impl Operation {
    pub fn new(name: String, params: Vec<Type>, result: Type) -> Self {
        Self { name, params, extra: Vec::new(), result }
    }

    pub fn is_polymorphic(&self) -> bool {
        self.params.iter().chain([&self.result]).any(|ty| ty.has(&|ty| *ty == own()))
    }

    /// Whether no clause could resume it.
    pub fn aborts(&self) -> bool {
        self.result == own() && self.params.iter().all(|ty| !ty.has(&|ty| *ty == own()))
    }

    /// With this type for its own variable.
    pub fn at(&self, ty: &Type) -> Self {
        self.apply(&Substitution { types: vec![(OWN.to_owned(), ty.clone())], row: None })
    }

    fn apply(&self, substitution: &Substitution) -> Self {
        let params = self.params.iter().map(|ty| ty.apply(substitution)).collect();
        Self { params, result: self.result.apply(substitution), ..self.clone() }
    }
}

fn own() -> Type {
    Type::Variable(OWN.to_owned())
}

fn assign(params: &[String], arguments: &[Type]) -> Substitution {
    Substitution {
        types: params.iter().cloned().zip(arguments.iter().cloned()).collect(),
        row: None,
    }
}

impl Generator {
    /// Mostly `Int`, so that expressions often fit together.
    pub(super) fn scalar_type(&mut self) -> Type {
        self.random.weighted(&[(6, &Type::Int), (2, &Type::String), (1, &Type::Bool)]).clone()
    }

    pub(super) fn ground_type(&mut self) -> Type {
        match self.random.below(30) {
            0 => Type::Float,
            1 => Type::UNIT,
            2 | 3 => Type::list(self.ground_type()),
            4 => Type::maybe(self.ground_type()),
            5 => Type::Tuple(vec![self.ground_type(), self.scalar_type()]),
            6 | 7 => self.data_type(),
            _ => self.scalar_type(),
        }
    }

    /// A ground type, or a type variable of which there is a value.
    pub(super) fn plain_type(&mut self, context: &Context) -> Type {
        let values = context.locals.iter().filter(|entry| entry.is_simple());
        let variables = values.filter(|entry| matches!(entry.ty, Type::Variable(_)));
        match self.random.recent(variables) {
            Some(entry) if self.random.percent(30) => entry.ty.clone(),
            _ => self.ground_type(),
        }
    }

    pub(super) fn function_type(&mut self, row: &Row) -> Type {
        let params = (0..self.random.below(3)).map(|_| self.scalar_type()).collect();
        Type::function(params, row, &self.scalar_type())
    }

    /// Some of the nearest labels of a row, which mean the same at the top level.
    pub(super) fn some_labels(&mut self, row: &Row, chance: usize) -> Vec<Label> {
        let labels = row.nearest().into_iter().filter(Label::is_ground);
        labels.filter(|_| self.random.percent(chance)).collect()
    }

    fn data_type(&mut self) -> Type {
        const FROM_STD: usize = 3;
        if self.data.len() == FROM_STD || self.random.percent(15) {
            self.declare_data();
        }
        let data = &self.data[self.random.between(FROM_STD, self.data.len() - 1)];
        let (name, count) = (data.name.clone(), data.params.len());
        Type::Data(name, (0..count).map(|_| self.scalar_type()).collect())
    }

    fn declare_data(&mut self) {
        self.count("data type");
        let name = self.fresh("T");
        let params = if self.random.percent(40) { vec![OWN.to_owned()] } else { Vec::new() };
        let itself = Type::Data(name.clone(), params.iter().map(|_| own()).collect());
        let mut constructors = Vec::new();
        for place in 0..self.random.between(1, 3) {
            let fields =
                (0..self.random.below(3 + place / 2)).map(|_| match self.random.below(10) {
                    0..4 if place > 0 => itself.clone(),
                    4 if place > 0 => Type::list(itself.clone()),
                    5 => self.function_type(&Row::default()),
                    6..8 if !params.is_empty() => own(),
                    _ => self.scalar_type(),
                });
            let fields: Vec<_> = fields.collect();
            constructors.push((self.fresh("C"), fields));
        }
        let lines = constructors.iter().map(|(name, fields)| format!("{name}({})", commas(fields)));
        self.declarations.push(format!("type {} {{ {} }}", applied(&name, &params), commas(lines)));
        self.data.push(Data { name, params, constructors });
    }

    /// The constructors of a type with their fields, the simplest first.
    pub(super) fn constructors(&self, ty: &Type) -> Vec<(String, Vec<Type>)> {
        match ty {
            Type::Task(result, row) => vec![
                ("Done".to_owned(), vec![(**result).clone()]),
                ("Paused".to_owned(), vec![Type::Int, Type::function(vec![Type::Int], row, ty)]),
            ],
            Type::Data(name, arguments) => {
                let data =
                    self.data.iter().find(|data| data.name == *name).expect("it is declared");
                let substitution = assign(&data.params, arguments);
                let fields =
                    |types: &[Type]| types.iter().map(|ty| ty.apply(&substitution)).collect();
                data.constructors
                    .iter()
                    .map(|(name, types)| (name.clone(), fields(types)))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn is_comparable(&self, ty: &Type) -> bool {
        let holds_code = |ty: &Type| {
            self.constructors(ty).iter().flat_map(|(_, fields)| fields).any(|ty| !ty.is_plain())
        };
        ty.is_ground() && !ty.has(&holds_code)
    }

    fn effect(&self, name: &str) -> &Effect {
        self.effects.iter().find(|effect| effect.name == name).expect("it is declared")
    }

    pub(super) fn operations(&self, label: &Label) -> Vec<Operation> {
        let effect = self.effect(&label.effect);
        let substitution = assign(&effect.params, &label.arguments);
        effect.operations.iter().map(|operation| operation.apply(&substitution)).collect()
    }

    /// A label of an algebraic effect.
    pub(super) fn label(&mut self) -> Label {
        self.label_where(false)
    }

    pub(super) fn label_where(&mut self, is_higher_order: bool) -> Label {
        let fits = |name: &&String| name.ends_with('!') == is_higher_order && *name != CONSOLE;
        let used: Vec<_> = self.used_effects.iter().filter(fits).cloned().collect();
        let effect = if self.random.percent(100 / (1 + 2 * used.len())) {
            let from_std = self.effects.iter().map(|effect| &effect.name).filter(fits);
            let from_std: Vec<_> = from_std.filter(|name| name.contains("::")).cloned().collect();
            let effect = match self.random.below(20) {
                0..5 => self.random.one(&from_std),
                5 if !is_higher_order => self.undeclared_effect(),
                _ => self.declare_effect(is_higher_order),
            };
            self.used_effects.push(effect.clone());
            effect
        } else {
            self.random.one(&used)
        };
        let count = self.effect(&effect).params.len();
        Label::new(&effect, (0..count).map(|_| self.scalar_type()).collect())
    }

    fn undeclared_effect(&mut self) -> String {
        self.count("undeclared operation");
        let name = self.fresh("@op");
        let params = vec!["s".to_owned(), "t".to_owned()];
        let [argument, result] = [0, 1].map(|place| Type::Variable(params[place].clone()));
        let operations = vec![Operation::new(name.clone(), vec![argument], result)];
        self.effects.push(Effect { name: name.clone(), params, operations });
        name
    }

    fn declare_effect(&mut self, is_higher_order: bool) -> String {
        let bang = if is_higher_order { "!" } else { "" };
        let name = self.fresh("E") + bang;
        let params = if self.random.percent(25) { vec!["s".to_owned()] } else { Vec::new() };
        if !params.is_empty() {
            self.count("effect with a parameter");
        }
        let operations: Vec<_> = (0..self.random.weighted(&[(5, 1), (4, 2), (1, 3)]))
            .map(|_| {
                let name = self.fresh("op") + bang;
                self.signature(name, params.first())
            })
            .collect();
        let lines = operations.iter().map(|Operation { name, params, extra, result }| {
            let row =
                if extra.is_empty() { String::new() } else { format!("<{}> ", commas(extra)) };
            format!("{name}({row}{}) {result}", commas(params))
        });
        self.declarations.push(format!(
            "effect {} {{ {} }}",
            applied(&name, &params),
            commas(lines)
        ));
        self.effects.push(Effect { name: name.clone(), params, operations });
        name
    }

    fn signature(&mut self, name: String, param: Option<&String>) -> Operation {
        let is_higher_order = name.ends_with('!');
        let (params, result) = match self.random.below(if is_higher_order { 8 } else { 20 }) {
            0 => (vec![own(), own()], own()),
            1 => (vec![own(), self.scalar_type()], Type::Tuple(vec![own(), Type::Int])),
            2 if is_higher_order => (vec![own()], own()),
            2 => (vec![self.scalar_type()], own()),
            3 => (vec![self.function_type(&Row::default())], self.scalar_type()),
            _ => {
                let count = self.random.below(3);
                let mut ty = || match param {
                    Some(param) if self.random.percent(60) => Type::Variable(param.clone()),
                    _ => self.ground_type(),
                };
                ((0..count).map(|_| ty()).collect(), ty())
            }
        };
        let mut operation = Operation::new(name, params, result);
        if is_higher_order && !operation.params.is_empty() && self.random.percent(25) {
            self.count("row on a parameter");
            operation.extra.push(self.label());
        }
        operation
    }
}
