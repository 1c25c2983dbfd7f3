elab::elab! {
    use std;
    use std::io;

    pub effect Sensor { degrees() Float }

    pub fn report() { println("it is " ++ show(degrees())) }
}

struct Fixed(f64);

impl Sensor for Fixed {
    fn degrees(&mut self) -> f64 {
        self.0
    }
}

report().run_each((elab::io::StdIo, Fixed(21.5)));
