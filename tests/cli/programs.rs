//! Programs that several tests use. They are not the samples, so that those can be reworded freely.

/// A file's name and text.
pub type File = (&'static str, &'static str);

pub const SCOPE: File = ("tax.face", "val tax = 2;\nval add = n => n + tax;\nval tax = 30;\nadd(5)\n");
pub const BOXES: File = ("share.bfae", "val one = Box(1);\nval two = one;\ntwo.set(8);\none.get\n");
pub const TALLY: File = ("tally.mfae", "var total = 1;\nvar grow = by => total = total * by;\ngrow(6)\n");
pub const ESCAPE: File = ("leave.kfae", "1 + { vcc out; 2 * out(3) }\n");
pub const STUCK: File = ("typo.face", "val width = 4;\n1 + widht\n");
pub const LOOP: File = ("down.b", "let n := 2 in\nwhile 0 < n do (write n; n := n - 1);\nn\n");
pub const KNOT: File = ("knot.b", "let p := {to := unit} in\np.to := p;\np := 0\n");
pub const APPLY: File = ("apply.fun", "let inc = proc(n) n + 1\nin inc(inc(1))\n");
pub const RACE: File = (
    "race.fun",
    "let n = 1, done = 0\nin { spawn { set n = n * 5 ; set done = 1 } ; set n = n + 2 ; while done < 1 0 ; n }\n",
);
pub const SUM: File = ("sum.imp", "s = 0 ; i = 2 ;\nwhile i > 0 { s = s + i ; i = i - 1 } ;\ns\n");
pub const RATIO: File = ("ratio.bc", "var top\ntop = read()\ntop / read()\n");
pub const FIRST: File = ("first.lambda", "(fn a => fn b => a)\n  ((fn c => c) 4) 9\n");
pub const PICTURE: File = (
    "pairs.heap",
    "roots = [3]\nobjects = [1, 3, 5]\nlayout = [\"int\", \"pointer\"]\nfrom_space = [0, 11, 1, 22, 5, 33, 3]\n",
);

pub const ALL: [File; 13] = [SCOPE, BOXES, TALLY, ESCAPE, STUCK, LOOP, KNOT, APPLY, RACE, SUM, RATIO, FIRST, PICTURE];
