//! A stack machine that counts the steps of Collatz sequences.

mod input;

#[derive(Clone, Copy)]
enum Instruction {
    Push(i64),
    Load(usize),
    Store(usize),
    Add,
    Multiply,
    Divide,
    Remainder,
    Less,
    Jump(usize),
    JumpUnless(usize),
    Call(usize),
    Return,
    Halt,
}

use Instruction::*;

type Outcome<T> = Result<T, &'static str>;

struct Machine {
    stack: Vec<i64>,
    calls: Vec<usize>,
    slots: Vec<i64>,
    counter: usize,
}

impl Machine {
    fn pop(&mut self) -> Outcome<i64> {
        self.stack.pop().ok_or("the stack is empty")
    }

    fn binary(&mut self, operator: impl Fn(i64, i64) -> Outcome<i64>) -> Outcome<()> {
        let right = self.pop()?;
        let left = self.pop()?;
        self.stack.push(operator(left, right)?);
        Ok(())
    }

    fn run(&mut self, code: &[Instruction]) -> Outcome<i64> {
        loop {
            let instruction = code[self.counter];
            self.counter += 1;
            match instruction {
                Push(value) => self.stack.push(value),
                Load(slot) => self.stack.push(self.slots[slot]),
                Store(slot) => self.slots[slot] = self.pop()?,
                Add => self.binary(|a, b| Ok(a + b))?,
                Multiply => self.binary(|a, b| Ok(a * b))?,
                Divide => self.binary(|a, b| a.checked_div(b).ok_or("by zero"))?,
                Remainder => self.binary(|a, b| a.checked_rem(b).ok_or("by zero"))?,
                Less => self.binary(|a, b| Ok(i64::from(a < b)))?,
                Jump(target) => self.counter = target,
                JumpUnless(target) => {
                    if self.pop()? == 0 {
                        self.counter = target;
                    }
                }
                Call(target) => {
                    self.calls.push(self.counter);
                    self.counter = target;
                }
                Return => self.counter = self.calls.pop().unwrap(),
                Halt => return self.pop(),
            }
        }
    }
}

/// Slot 0 is the start, slot 1 the term, and slot 2 the count.
#[rustfmt::skip]
fn collatz(limit: i64) -> Vec<Instruction> {
    vec![
        Load(0), Push(limit), Less, JumpUnless(12),
        Load(0), Push(1), Add, Store(0), Load(0), Store(1), Call(14), Jump(0),
        Load(2), Halt,
        Push(1), Load(1), Less, JumpUnless(38),
        Load(2), Push(1), Add, Store(2),
        Load(1), Push(2), Remainder, JumpUnless(33),
        Load(1), Push(3), Multiply, Push(1), Add, Store(1), Jump(14),
        Load(1), Push(2), Divide, Store(1), Jump(14),
        Return,
    ]
}

fn main() {
    let mut machine = Machine { stack: vec![], calls: vec![], slots: vec![0; 3], counter: 0 };
    println!("{:?}", machine.run(&collatz(input::size())));
}
