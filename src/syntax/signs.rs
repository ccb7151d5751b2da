//! The one table of the signs beyond ASCII, with how each is typed, printed plainly and typeset.

use rustc_hash::FxHashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub struct Sign {
    pub glyph: &'static str,
    /// What `--ascii` prints for it.
    pub ascii: Option<&'static str>,
    /// What it is read as in a program.
    pub in_programs: Option<&'static str>,
    /// How a rules file types it. That differs from `ascii` where a program has a use for those characters: `=>` makes
    /// a function, so `⇒` is `==>`.
    pub in_rules: Option<&'static str>,
    pub latex: Option<&'static str>,
    /// Whether LaTeX puts spaces round it.
    pub is_relation: bool,
    /// The other characters that fonts and PDFs give for it.
    look_alikes: &'static str,
}

const SIGNS: &[Sign] = &[
    sign("σ").ascii("s").in_rules("env").latex(r"\sigma ").look_alikes("𝜎"),
    sign("ρ").ascii("r").latex(r"\rho{}"),
    sign("κ").ascii("k").latex(r"\kappa "),
    sign("λ").ascii("\\").latex(r"\lambda ").look_alikes("𝜆𝛌𝝀"),
    sign("Λ").ascii("L").latex(r"\Lambda "),
    sign("Γ").ascii("G").in_rules("G").latex(r"\Gamma "),
    sign("τ").ascii("t").in_rules("t").latex(r"\tau{}"),
    sign("α").ascii("a").latex(r"\alpha{}"),
    sign("β").ascii("b").latex(r"\beta{}"),
    sign("γ").ascii("g").latex(r"\gamma{}"),
    sign("ψ").ascii("p").latex(r"\psi{}"),
    sign("∀").ascii("forall ").latex(r"\forall "),
    sign("∃").ascii("exists ").latex(r"\exists "),
    sign("⊨").ascii("|=").relation(r" \models "),
    sign("⊤").ascii("Top").in_rules("Top").latex(r"\top "),
    sign("⊥").ascii("Bot").in_rules("Bot").latex(r"\bot "),
    sign("≡").ascii("===").relation(r" \equiv "),
    sign("•").ascii("_").latex(r"{\bullet}"),
    sign("−").ascii("-").in_programs("-").latex(r"{-}").look_alikes("‐‑‒"),
    sign("ₘ").ascii("m").latex("{}_m{}"),
    sign("⊢").ascii("|-").in_rules("|-").relation(r" \vdash "),
    sign("⇒").ascii("=>").in_programs("=>").in_rules("==>").relation(r" \Rightarrow ").look_alikes("⟹"),
    sign("↦").ascii("->").in_rules("|->").relation(r" \mapsto ").look_alikes("⟼"),
    sign("→").ascii("->").in_programs("->").in_rules("=>").relation(r" \rightarrow ").look_alikes("⟶"),
    sign("←").ascii("<-").relation(r" \leftarrow "),
    sign("⇓").ascii("forces").in_rules("forces").relation(r" \Downarrow "),
    sign("⟨").ascii("<").in_rules("<|").latex(r"\langle ").look_alikes("\u{2329}\u{3008}"),
    sign("⟩").ascii(">").in_rules("|>").latex(r"\rangle ").look_alikes("\u{232a}\u{3009}"),
    sign("«").ascii("[["),
    sign("»").ascii("]]"),
    sign("∅").ascii("{}").in_rules("empty").latex(r"\varnothing ").look_alikes("⌀"),
    sign("…").ascii("...").latex(r"{\ldots}"),
    sign("‖").ascii("||").relation(r" \parallel ").look_alikes("∥"),
    sign("≠").ascii("!=").in_programs("!=").in_rules("!=").relation(r" \neq "),
    sign("≤").ascii("<=").in_programs("<=").in_rules("<=").relation(r" \leq ").look_alikes("⩽"),
    sign("≥").ascii(">=").in_programs(">=").in_rules(">=").relation(r" \geq ").look_alikes("⩾"),
    sign("∈").ascii("in").in_rules("in").relation(r" \in "),
    sign("∉").ascii("not in").in_rules("notin").relation(r" \notin "),
    sign("∪").ascii("U").relation(r" \cup "),
    sign("⊔").ascii("lub").relation(r" \sqcup "),
    sign("∧").ascii("&").relation(r" \wedge "),
    sign("∨").ascii("|").in_rules("join").relation(r" \vee "),
    sign("¬").ascii("~").latex(r"\neg "),
    sign("×").ascii("x").in_programs("*").in_rules("*").latex(r"{\times}").look_alikes("∗⋅"),
    sign("✗").ascii("x").relation(r"\textsf{fails:}~"),
    sign("□").ascii("[]").latex(r"\square ").look_alikes("◻☐"),
    sign("■").ascii("#").latex(r"\blacksquare ").look_alikes("◼∎"),
    sign("·").ascii(".").latex(r"{\cdot}"),
    sign("′").ascii("'").in_programs("'").in_rules("'").latex(r"{}'"),
    sign("″").ascii("''").latex(r"{}''"),
    sign("ᵢ").ascii("i").latex("{}_i{}"),
    sign("ₙ").ascii("n").latex("{}_n{}"),
    sign("ⁿ").ascii("n"),
    sign("─").ascii("-").in_rules("-"),
    sign("–").ascii("-").in_programs("-"),
    sign("∞").ascii("oo"),
    sign("⇝").relation(r" \leadsto "),
    sign("▷").relation(r" \rhd "),
    sign("◁").relation(r" \lhd "),
    sign("⇑").relation(r" \Uparrow "),
    sign("⊆").relation(r" \subseteq "),
    sign("⊑").relation(r" \sqsubseteq "),
    sign("⊕").relation(r" \oplus "),
    sign("⊗").relation(r" \otimes "),
    sign("⊸").relation(r" \multimap "),
    sign("∘").relation(r" \circ "),
    sign("◦").latex(r"{\circ}"),
    sign("⊣").relation(r" \dashv "),
    sign("ℓ").ascii("l").latex(r"\ell{}"),
    sign("ⱼ").ascii("j").latex("{}_j{}"),
    sign("ₖ").ascii("k").latex("{}_k{}"),
    sign("⟦").ascii("[[").latex(r"[\![{}"),
    sign("⟧").ascii("]]").latex(r"]\!]{}"),
    sign("δ").latex(r"\delta{}"),
    sign("ε").latex(r"\varepsilon{}"),
    sign("ζ").latex(r"\zeta{}"),
    sign("η").latex(r"\eta{}"),
    sign("θ").latex(r"\theta{}"),
    sign("ι").latex(r"\iota{}"),
    sign("μ").latex(r"\mu{}"),
    sign("ν").latex(r"\nu{}"),
    sign("ξ").latex(r"\xi{}"),
    sign("π").latex(r"\pi{}"),
    sign("ς").latex(r"\varsigma{}"),
    sign("υ").latex(r"\upsilon{}"),
    sign("φ").latex(r"\varphi{}"),
    sign("χ").latex(r"\chi{}"),
    sign("ω").latex(r"\omega{}"),
    sign("Δ").latex(r"\Delta{}"),
    sign("Θ").latex(r"\Theta{}"),
    sign("Ξ").latex(r"\Xi{}"),
    sign("Π").latex(r"\Pi{}"),
    sign("Σ").latex(r"\Sigma{}"),
    sign("Φ").latex(r"\Phi{}"),
    sign("Ψ").latex(r"\Psi{}"),
    sign("Ω").latex(r"\Omega{}"),
    sign("÷").in_programs("/").look_alikes("∕"),
    sign("≔").in_programs(":="),
    sign("∷").in_programs("::"),
];

/// The characters that panes and diagrams are drawn with, by what `--ascii` prints for them.
const STROKES: &[(&str, &str)] = &[
    ("<", "◀◂"),
    (">", "▶▸›"),
    ("|", "│┃║╎"),
    ("#", "█┏┓┗┛╔╗╚╝"),
    (".", "╌"),
    ("=", "━═"),
    ("+", "┌┐└┘├┤┬┴┼╭╮╰╯✓"),
    ("v", "▾▼↓"),
    ("^", "▲↑"),
    ("*", "●◆"),
    ("o", "○"),
    ("\\", "↳"),
    ("!", "↯"),
    ("@", "↺"),
    (":", "⋮"),
    ("~", "†"),
];

static BY_CHARACTER: LazyLock<FxHashMap<char, &Sign>> = LazyLock::new(|| {
    let characters = |sign: &'static Sign| sign.glyph.chars().chain(sign.look_alikes.chars()).map(move |c| (c, sign));
    SIGNS.iter().flat_map(characters).collect()
});

/// The sign that a character is, or looks like.
pub fn of(c: char) -> Option<&'static Sign> {
    if c.is_ascii() { None } else { BY_CHARACTER.get(&c).copied() }
}

/// What `--ascii` prints for a character, if it is one of the product's own.
fn in_ascii(c: char) -> Option<&'static str> {
    let stroke = || STROKES.iter().find(|(_, strokes)| strokes.contains(c)).map(|&(ascii, _)| ascii);
    if c.is_ascii() { None } else { of(c).map_or_else(stroke, |sign| sign.ascii) }
}

/// The text with the product's own symbols spelled in ASCII. A program's other characters stay.
pub fn ascii(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        match in_ascii(c) {
            // As a binder, it would become a part of the name after it.
            _ if c == 'Λ' && text[at + c.len_utf8()..].starts_with(char::is_alphabetic) => plain.push_str("/\\"),
            Some(spelling) => plain.push_str(spelling),
            None if ('₀'..='₉').contains(&c) => plain.push(char::from(b'0' + (c as u32 - 0x2080) as u8)),
            None => plain.push(c),
        }
    }
    plain
}

const fn sign(glyph: &'static str) -> Sign {
    Sign { glyph, ascii: None, in_programs: None, in_rules: None, latex: None, is_relation: false, look_alikes: "" }
}

impl Sign {
    const fn ascii(self, text: &'static str) -> Sign {
        Sign { ascii: Some(text), ..self }
    }

    const fn in_programs(self, text: &'static str) -> Sign {
        Sign { in_programs: Some(text), ..self }
    }

    const fn in_rules(self, text: &'static str) -> Sign {
        Sign { in_rules: Some(text), ..self }
    }

    const fn latex(self, command: &'static str) -> Sign {
        Sign { latex: Some(command), ..self }
    }

    const fn relation(self, command: &'static str) -> Sign {
        Sign { is_relation: true, ..self.latex(command) }
    }

    const fn look_alikes(self, look_alikes: &'static str) -> Sign {
        Sign { look_alikes, ..self }
    }
}
