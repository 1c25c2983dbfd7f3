//! Type inference by unification, on generated terms of a small functional language.

mod input;

use std::rc::Rc;

enum Term {
    Number(#[allow(dead_code)] i64),
    Truth(#[allow(dead_code)] bool),
    Name(String),
    Lambda(String, Box<Term>),
    Apply(Box<Term>, Box<Term>),
    Let(String, Box<Term>, Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
    Add(Box<Term>, Box<Term>),
}

#[derive(Clone)]
enum Type {
    Integer,
    Boolean,
    Unknown(usize),
    Arrow(Rc<(Type, Type)>),
}

use {Term::*, Type::*};

#[derive(Default)]
struct Checker<'a> {
    solved: Vec<Option<Type>>,
    scope: Vec<(&'a str, Type)>,
}

impl<'a> Checker<'a> {
    fn fresh(&mut self) -> Type {
        self.solved.push(None);
        Unknown(self.solved.len() - 1)
    }

    fn resolve<'t>(&'t self, ty: &'t Type) -> &'t Type {
        match ty {
            Unknown(id) => self.solved[*id].as_ref().map_or(ty, |known| self.resolve(known)),
            _ => ty,
        }
    }

    fn occurs(&self, id: usize, ty: &Type) -> bool {
        match self.resolve(ty) {
            Unknown(other) => *other == id,
            Arrow(parts) => self.occurs(id, &parts.0) || self.occurs(id, &parts.1),
            _ => false,
        }
    }

    fn unify(&mut self, left: &Type, right: &Type) -> Result<(), String> {
        match (self.resolve(left).clone(), self.resolve(right).clone()) {
            (Integer, Integer) | (Boolean, Boolean) => {}
            (Unknown(a), Unknown(b)) if a == b => {}
            (Unknown(id), other) | (other, Unknown(id)) => {
                if self.occurs(id, &other) {
                    return Err("infinite type".into());
                }
                self.solved[id] = Some(other);
            }
            (Arrow(left), Arrow(right)) => {
                self.unify(&left.0, &right.0)?;
                self.unify(&left.1, &right.1)?;
            }
            _ => return Err("mismatch".into()),
        }
        Ok(())
    }

    fn infer_with(&mut self, name: &'a str, ty: Type, body: &'a Term) -> Result<Type, String> {
        self.scope.push((name, ty));
        let result = self.infer(body)?;
        self.scope.pop();
        Ok(result)
    }

    fn infer(&mut self, term: &'a Term) -> Result<Type, String> {
        Ok(match term {
            Number(_) => Integer,
            Truth(_) => Boolean,
            Name(name) => {
                let found = self.scope.iter().rev().find(|(other, _)| other == name);
                found.ok_or_else(|| format!("unknown name {name}"))?.1.clone()
            }
            Lambda(name, body) => {
                let from = self.fresh();
                Arrow(Rc::new((from.clone(), self.infer_with(name, from, body)?)))
            }
            Apply(function, argument) => {
                let (callee, given) = (self.infer(function)?, self.infer(argument)?);
                let result = self.fresh();
                self.unify(&callee, &Arrow(Rc::new((given, result.clone()))))?;
                result
            }
            Let(name, value, body) => {
                let ty = self.infer(value)?;
                self.infer_with(name, ty, body)?
            }
            If(condition, yes, no) => {
                let test = self.infer(condition)?;
                let (first, second) = (self.infer(yes)?, self.infer(no)?);
                self.unify(&test, &Boolean)?;
                self.unify(&first, &second)?;
                first
            }
            Add(left, right) => {
                for operand in [left, right] {
                    let ty = self.infer(operand)?;
                    self.unify(&ty, &Integer)?;
                }
                Integer
            }
        })
    }
}

/// A term of type `Integer`, unless the seed leads to a misplaced `Truth`.
fn term(depth: i64, seed: i64) -> Box<Term> {
    let (a, b) = (seed * 48271 % 2147483647, seed * 16807 % 2147483647);
    let name = format!("v{}", depth % 5);
    if depth == 0 {
        return Box::new(if seed % 3000 == 0 { Truth(true) } else { Number(seed) });
    }
    let (left, right) = (term(depth - 1, a), term(depth - 1, b));
    let named = |name: &str| Box::new(Name(name.to_owned()));
    let lambda = |name: &str, body: Term| Box::new(Lambda(name.to_owned(), Box::new(body)));
    Box::new(match seed % 4 {
        0 => Add(left, right),
        1 => Let(name.clone(), left, Box::new(Add(named(&name), right))),
        2 => Apply(lambda(&name, If(Box::new(Truth(true)), named(&name), left)), right),
        _ => {
            let apply = lambda("f", *lambda(&name, Apply(named("f"), named(&name))));
            Apply(Box::new(Apply(apply, lambda("x", *left))), right)
        }
    })
}

fn main() {
    let terms: Vec<_> = (1..=20).map(|seed| term(10, seed)).collect();
    let (mut accepted, mut unknowns) = (0, 0);
    for _ in 0..input::size() {
        for term in &terms {
            let mut checker = Checker::default();
            if checker.infer(term).is_ok() {
                accepted += 1;
                unknowns += checker.solved.len();
            }
        }
    }
    println!("{accepted} {unknowns}");
}
