elab::elab! {
    pub type Shape { Square(Float), Rectangle(Float, Float) }

    /// Doc comments carry over.
    pub fn area(shape) {
        match shape {
            Square(side) => side * side,
            Rectangle(width, height) => width * height,
        }
    }
}

assert_eq!(area(Shape::Rectangle(2.0, 3.0)), 6.0);
