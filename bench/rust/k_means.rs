//! Clusters points around twelve centres, with iterator chains.

mod input;

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

impl Point {
    fn distance(self, other: Point) -> f64 {
        (self.x - other.x) * (self.x - other.x) + (self.y - other.y) * (self.y - other.y)
    }
}

fn main() {
    let point = |i: i64| Point { x: (i * 7919 % 1000) as f64, y: (i * 104729 % 997) as f64 };
    let points: Vec<_> = (0..20000).map(point).collect();
    let mut centres = points[..12].to_vec();
    for _ in 0..input::size() {
        let nearest =
            |p: &Point| (0..centres.len()).min_by_key(|&c| p.distance(centres[c]) as i64).unwrap();
        let labels: Vec<_> = points.iter().map(nearest).collect();
        for (c, centre) in centres.iter_mut().enumerate() {
            let members: Vec<_> = points
                .iter()
                .zip(&labels)
                .filter(|(_, label)| **label == c)
                .map(|(p, _)| *p)
                .collect();
            if !members.is_empty() {
                let count = members.len() as f64;
                *centre = Point {
                    x: members.iter().map(|p| p.x).sum::<f64>() / count,
                    y: members.iter().map(|p| p.y).sum::<f64>() / count,
                };
            }
        }
    }
    println!("{}", centres.iter().map(|p| p.x + p.y).sum::<f64>() as i64);
}
