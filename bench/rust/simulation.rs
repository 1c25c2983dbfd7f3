//! Customers who queue at a network of stations, as a simulation of discrete events.

mod input;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, VecDeque};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Customer {
    id: i64,
    born: i64,
    visits: i64,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Arrival(usize, Customer),
    Departure(usize),
}

struct Station {
    name: String,
    waiting: VecDeque<Customer>,
    served: i64,
}

#[derive(Default)]
struct World {
    stations: Vec<Station>,
    agenda: BinaryHeap<Reverse<(i64, i64, Event)>>,
    planned: i64,
    delays: HashMap<i64, i64>,
    seed: i64,
}

impl World {
    fn below(&mut self, limit: i64) -> i64 {
        self.seed = self.seed * 48271 % 2147483647;
        self.seed % limit
    }

    fn plan(&mut self, time: i64, event: Event) {
        self.planned += 1;
        self.agenda.push(Reverse((time, self.planned, event)));
    }

    fn send(&mut self, time: i64, customer: Customer) {
        let station = self.below(self.stations.len() as i64) as usize;
        self.plan(time, Event::Arrival(station, customer));
    }

    fn serve(&mut self, now: i64, at: usize) {
        let time = now + 1 + self.below(40);
        self.plan(time, Event::Departure(at));
    }

    fn happen(&mut self, now: i64, event: Event, customers: i64) {
        match event {
            Event::Arrival(at, customer) => {
                if customer.visits == 0 && customer.id < customers {
                    let born = now + 1 + self.below(6);
                    self.send(born, Customer { id: customer.id + 1, born, visits: 0 });
                }
                self.stations[at].waiting.push_back(customer);
                if self.stations[at].waiting.len() == 1 {
                    self.serve(now, at);
                }
            }
            Event::Departure(at) => {
                let mut customer = self.stations[at].waiting.pop_front().unwrap();
                self.stations[at].served += 1;
                customer.visits += 1;
                if !self.stations[at].waiting.is_empty() {
                    self.serve(now, at);
                }
                if self.below(4) == 0 {
                    *self.delays.entry((now - customer.born) / 10).or_insert(0) += 1;
                } else {
                    self.send(now + 2, customer);
                }
            }
        }
    }
}

fn main() {
    let customers = input::size();
    let station = |i| Station { name: format!("desk {i}"), waiting: VecDeque::new(), served: 0 };
    let mut world = World { stations: (0..32).map(station).collect(), seed: 1, ..World::default() };
    world.plan(0, Event::Arrival(0, Customer { id: 1, born: 0, visits: 0 }));
    while let Some(Reverse((now, _, event))) = world.agenda.pop() {
        world.happen(now, event, customers);
    }
    let Station { name, served, .. } = world.stations.iter().max_by_key(|it| it.served).unwrap();
    println!("{name} served {served}, and {} waited under 10", world.delays[&0]);
}
