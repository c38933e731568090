// Going up a column with each interface loaded once, and integrating over a layer of it.
//#include column/atmosphere

// The heights above the ground of a level's two interfaces, and the geopotential that they count from.
struct Climb {
  ground: vec2f,
  floor: f32,
  ceiling: f32,
}

// Stands on the ground. `climb_to` then takes it to level 0, 1 and so on.
fn start_climb() -> Climb {
  return Climb(vec2f(surface(F_PHB), surface(F_PH)), 0, 0);
}

fn climb_to(climb: Climb, k: i32) -> Climb {
  let rise = vec2f(at(F_PHB, k + 1), at(F_PH, k + 1)) - climb.ground;
  return Climb(climb.ground, climb.ceiling, (rise.x + rise.y) / GRAVITY);
}

fn middle_of(climb: Climb) -> f32 {
  return (climb.floor + climb.ceiling) / 2;
}

// The weights of a line's two ends in its integral over the part of `span` that lies within `layer`.
fn end_weights(span: vec2f, layer: vec2f) -> vec2f {
  let part = clamp(span, layer.xx, layer.yy);
  let share = ((part.x - span.x) + (part.y - span.x)) / (2 * max(span.y - span.x, 1e-6));
  return (part.y - part.x) * vec2f(1 - share, share);
}
