pub type Vector = [f64; 3];

#[inline(always)]
pub fn sub(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// a + t·b.
#[inline(always)]
pub fn step(a: Vector, t: f64, b: Vector) -> Vector {
    [a[0] + t * b[0], a[1] + t * b[1], a[2] + t * b[2]]
}

#[inline(always)]
pub fn midpoint(a: Vector, b: Vector) -> Vector {
    step(a, 0.5, sub(b, a))
}

#[inline(always)]
pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline(always)]
pub fn norm(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

#[inline(always)]
pub fn distance(a: Vector, b: Vector) -> f64 {
    norm(sub(a, b))
}

#[inline(always)]
pub fn unit(a: Vector) -> Vector {
    step([0.0; 3], 1.0 / norm(a), a)
}

/// The shortest vector from the segment `a` to the segment `b`; either may be a point.
pub fn between_segments(a: [Vector; 2], b: [Vector; 2]) -> Vector {
    let (u, v, w) = (sub(a[1], a[0]), sub(b[1], b[0]), sub(b[0], a[0]));
    let (uu, uv, vv, uw, vw) = (dot(u, u), dot(u, v), dot(v, v), dot(u, w), dot(v, w));
    let clamped = |top: f64, bottom: f64| if bottom > 0.0 { (top / bottom).clamp(0.0, 1.0) } else { 0.5 };
    let s = clamped(uw * vv - vw * uv, uu * vv - uv * uv);
    let t = clamped(s * uv - vw, vv);
    let s = clamped(uw + t * uv, uu);
    step(step(w, t, v), -s, u)
}
