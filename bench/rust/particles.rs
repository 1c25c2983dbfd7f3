//! Balls that bounce in a box: records with a string, updated field by field in an array.

mod input;

struct Ball {
    name: String,
    x: f64,
    y: f64,
    dx: f64,
    dy: f64,
}

struct World {
    balls: Vec<Ball>,
    bounces: i64,
}

impl World {
    fn step(&mut self) {
        for b in &mut self.balls {
            b.x += b.dx;
            b.y += b.dy;
            if b.x.abs() > 100.0 {
                b.dx = -b.dx;
                self.bounces += 1
            }
            if b.y.abs() > 100.0 {
                b.dy = -b.dy;
                self.bounces += 1
            }
        }
    }
}

fn main() {
    let mut world = World {
        balls: (0..500)
            .map(|i| Ball {
                name: format!("b{i}"),
                x: 0.0,
                y: 0.0,
                dx: (i % 7) as f64,
                dy: (i % 5) as f64,
            })
            .collect(),
        bounces: 0,
    };
    for _ in 0..input::size() {
        world.step()
    }
    println!("{} {}", world.bounces, world.balls[7].name)
}
