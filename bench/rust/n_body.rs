//! Bodies under gravity, in an array of records.

mod input;

#[derive(Clone, Copy, Default)]
struct Vector {
    x: f64,
    y: f64,
    z: f64,
}

impl Vector {
    fn plus(self, other: Vector) -> Vector {
        Vector { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }

    fn minus(self, other: Vector) -> Vector {
        self.plus(other.times(-1.0))
    }

    fn times(self, k: f64) -> Vector {
        Vector { x: self.x * k, y: self.y * k, z: self.z * k }
    }

    fn square(self) -> f64 {
        self.x * self.x + self.y * self.y + self.z * self.z
    }
}

#[derive(Clone, Copy, Default)]
struct Body {
    place: Vector,
    velocity: Vector,
    force: Vector,
    mass: f64,
}

fn advance(bodies: &mut [Body], dt: f64) {
    for i in 0..bodies.len() {
        for j in i + 1..bodies.len() {
            let (a, b) = (bodies[i], bodies[j]);
            let apart = b.place.minus(a.place);
            let square = apart.square() + 0.5;
            let pull = apart.times(a.mass * b.mass / (square * square.sqrt()));
            bodies[i].force = a.force.plus(pull);
            bodies[j].force = b.force.minus(pull);
        }
    }
    for body in bodies {
        body.velocity = body.velocity.plus(body.force.times(dt / body.mass));
        body.place = body.place.plus(body.velocity.times(dt));
        body.force = body.force.times(0.0);
    }
}

fn main() {
    let body = |i: i64| {
        let place = Vector { x: i as f64, y: (i * i % 7) as f64, z: (i % 3) as f64 };
        Body { place, mass: 1.0 + i as f64 / 8.0, ..Body::default() }
    };
    // The number of bodies is hidden, as it is from LLVM in Elab's array.
    let mut bodies: Vec<_> = (0..std::hint::black_box(16)).map(body).collect();
    for _ in 0..input::size() {
        advance(&mut bodies, 0.001);
    }
    println!("{:.6}", bodies.iter().map(|it| 0.5 * it.mass * it.velocity.square()).sum::<f64>());
}
