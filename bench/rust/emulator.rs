//! A register machine whose state is one large record.

mod input;

use std::collections::HashMap;

struct Flags {
    zero: bool,
    negative: bool,
}

struct Cpu {
    regs: Vec<i64>,
    memory: Vec<i64>,
    stack: Vec<usize>,
    log: Vec<String>,
    name: String,
    pc: usize,
    cycles: i64,
    calls: i64,
    flags: Flags,
    halted: bool,
    labels: HashMap<String, i64>,
}
#[derive(Clone, Copy)]
enum Ins {
    Set(usize, i64),
    Add(usize, usize),
    Dec(usize),
    Store(usize, usize),
    Load(usize, usize),
    Jnz(usize),
    Call(usize),
    Ret,
    Halt,
}
use Ins::*;

impl Cpu {
    fn write(&mut self, r: usize, v: i64) {
        self.regs[r] = v;
        self.flags = Flags { zero: v == 0, negative: v < 0 }
    }

    fn step(&mut self, code: &[Ins]) {
        let ins = code[self.pc];
        self.pc += 1;
        self.cycles += 1;
        match ins {
            Set(r, v) => self.write(r, v),
            Add(a, b) => self.write(a, (self.regs[a] + self.regs[b]) & 0xFFFF),
            Dec(r) => self.write(r, self.regs[r] - 1),
            Store(a, r) => self.memory[self.regs[a] as usize & 255] = self.regs[r],
            Load(r, a) => self.write(r, self.memory[self.regs[a] as usize & 255]),
            Jnz(to) => {
                if !self.flags.zero {
                    self.pc = to
                }
            }
            Call(to) => {
                self.stack.push(self.pc);
                self.calls += 1;
                self.pc = to
            }
            Ret => self.pc = self.stack.pop().unwrap(),
            Halt => {
                self.halted = true;
                self.log.push(self.name.clone())
            }
        }
    }
}

fn main() {
    let code = vec![
        Set(0, input::size()),
        Call(5),
        Dec(0),
        Jnz(1),
        Halt,
        Load(2, 1),
        Add(1, 0),
        Add(1, 2),
        Store(0, 1),
        Ret,
    ];
    let mut cpu = Cpu {
        regs: vec![0; 4],
        memory: vec![1; 256],
        stack: vec![],
        log: vec![],
        name: "c".into(),
        pc: 0,
        cycles: 0,
        calls: 0,
        flags: Flags { zero: false, negative: false },
        halted: false,
        labels: HashMap::new(),
    };
    while !cpu.halted {
        cpu.step(&code)
    }
    println!(
        "{} {} {} {} {}",
        cpu.cycles,
        cpu.calls,
        cpu.regs[1],
        cpu.flags.negative,
        cpu.labels.len()
    )
}
