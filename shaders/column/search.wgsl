// Finds the levels around a pressure or a height. See src/diagnostics/column/search.ts.

// How far the walk up the column has come. The levels of a family share it.
var<private> walked: i32 = -1;
var<private> walk_tainted: bool;
var<private> walk_beneath: vec2f;

// With this many levels in a family, the next is only a few model levels on, and walking beats halving.
const DENSE_FAMILY = 8;

// Negative where it is missing, which does not taint.
fn known_pressure(k: i32) -> f32 {
  let before = tainted;
  tainted = false;
  let value = pressure(k);
  let known = select(value, -1, tainted);
  tainted = before;
  return known;
}

// The highest level whose pressure is known and at least `goal`, or -1.
fn level_below_pressure(goal: f32) -> i32 {
  let in_family = LEVEL_PARAMETER >= 0;
  var low = select(-1, max(walked, member.below), in_family);
  var high = select(dispatch.levels, member.above, in_family);
  var halves = !(in_family & (dispatch.memberCount >= DENSE_FAMILY));
  var next = low + 1;
  while (next < high) {
    let k = select(next, (low + high) >> 1, halves);
    let value = known_pressure(k);
    let missing = value < 0;
    if (missing & halves) {
      halves = false;
    } else {
      let below = value >= goal;
      low = select(low, k, below);
      high = select(k, high, below | missing);
      next = select(next, k + 1, below | missing);
    }
  }
  walked = low;
  return low;
}

// The highest level that is at most `goal` above the ground, or -1.
fn level_below_height(goal: f32) -> i32 {
  let in_family = LEVEL_PARAMETER >= 0;
  let ground = vec2f(surface(F_PHB), surface(F_PH));
  var beneath = select(vec2f(), walk_beneath, in_family);
  var k = select(-1, walked, in_family);
  tainted |= in_family & walk_tainted;
  while (k + 1 < dispatch.levels) {
    // As `height`, with each interface loaded once.
    let above = vec2f(at(F_PHB, k + 2), at(F_PH, k + 2)) - ground;
    let rise = beneath + above;
    if ((rise.x + rise.y) / (2 * GRAVITY) > goal) {
      break;
    }
    beneath = above;
    k++;
  }
  walked = k;
  walk_tainted = tainted;
  walk_beneath = beneath;
  return k;
}
