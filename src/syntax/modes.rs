//! The choices that change what a program means.

use super::UnknownName;

/// Why a text is not a choice of modes.
#[derive(Clone, Debug, thiserror::Error)]
pub enum SettingError {
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    #[error("`{0}` is not a setting; write it as in scope=dynamic,pass=name")]
    Malformed(String),
}

/// One axis of [`Semantics`], with the words that name its values.
pub trait Mode: Copy + PartialEq + 'static {
    const AXIS: &'static str;
    const ALL: &'static [Self];

    fn name(self) -> &'static str;

    fn parse(word: &str) -> Result<Self, UnknownName> {
        let names = || Self::ALL.iter().map(|mode| mode.name());
        let found = Self::ALL.iter().copied().find(|mode| mode.name().eq_ignore_ascii_case(word));
        found.ok_or_else(|| UnknownName::among(Self::AXIS, word, names()).or_slip_for(names()))
    }
}

macro_rules! mode {
    ($(#[$doc:meta])* $mode:ident $axis:literal { $($(#[$about:meta])* $variant:ident $name:literal),+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $mode { #[default] $($(#[$about])* $variant),+ }

        impl Mode for $mode {
            const AXIS: &'static str = $axis;
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }
        }
    };
}

mode! {
    /// Which environment a function's body runs in.
    Scope "scope" {
        /// The one where the function was defined.
        Static "static",
        /// The caller's.
        Dynamic "dynamic"
    }
}

mode! {
    /// How an argument reaches its parameter.
    Pass "pass" {
        /// Evaluated once, before the call.
        Value "value",
        /// An argument that is a name shares its cell.
        Reference "reference",
        /// Evaluated at each use.
        Name "name",
        /// Evaluated at the first use.
        Need "need",
        /// Copied in, and copied back on return.
        ValueResult "value-result"
    }
}

mode! {
    /// Where `send self` starts to look for a method.
    Dispatch "dispatch" {
        /// In the object's class.
        Dynamic "dynamic",
        /// In the class whose method is running.
        Static "static"
    }
}

mode! {
    /// The machine that reduces a lambda term.
    Reducer "machine" {
        /// Capture-avoiding substitution.
        Substitution "substitution",
        /// One environment, with binders renamed where they would clash.
        Environment "environment",
        /// One environment and no renaming.
        EnvironmentUnsafe "environment-unsafe",
        /// Substitution at the leftmost outermost redex, under `fn` too.
        Normal "normal"
    }
}

mode! {
    /// What becomes of a quantity whose unit is not the usual one of its kind.
    Conversion "units" {
        /// It keeps its unit, and a sum of different units is an error.
        Strict "strict",
        /// It is converted, and a sum of different units has the unit `fail`.
        Convert "convert"
    }
}

mode! {
    /// How much of its environment a closure or a thunk keeps.
    Closures "closures" {
        /// All of it.
        Whole "whole",
        /// The bindings of its free names.
        Minimal "minimal"
    }
}

impl Reducer {
    pub(crate) fn has_environment(self) -> bool {
        matches!(self, Reducer::Environment | Reducer::EnvironmentUnsafe)
    }
}

impl Pass {
    pub(crate) fn delays(self) -> bool {
        matches!(self, Pass::Name | Pass::Need)
    }
}

/// One value on every axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Semantics {
    /// Static or dynamic scope.
    pub scope: Scope,
    /// The mode of parameters that do not name their own.
    pub pass: Pass,
    /// Method dispatch, in programs with classes.
    pub dispatch: Dispatch,
    /// The machine, for lambda terms.
    pub machine: Reducer,
    /// Whether units convert, in fun.
    pub units: Conversion,
    /// What closures keep, in fun.
    pub closures: Closures,
}

/// The modes that were asked for, on the axes on which any was.
#[derive(Clone, Copy, Debug, Default)]
pub struct Asked {
    pub scope: Option<Scope>,
    pub pass: Option<Pass>,
    pub dispatch: Option<Dispatch>,
    pub machine: Option<Reducer>,
    pub units: Option<Conversion>,
    pub closures: Option<Closures>,
}

impl Asked {
    pub fn all_of(Semantics { scope, pass, dispatch, machine, units, closures }: Semantics) -> Asked {
        let (scope, pass, dispatch) = (Some(scope), Some(pass), Some(dispatch));
        Asked { scope, pass, dispatch, machine: Some(machine), units: Some(units), closures: Some(closures) }
    }

    pub fn over(self, usual: Semantics) -> Semantics {
        Semantics {
            scope: self.scope.unwrap_or(usual.scope),
            pass: self.pass.unwrap_or(usual.pass),
            dispatch: self.dispatch.unwrap_or(usual.dispatch),
            machine: self.machine.unwrap_or(usual.machine),
            units: self.units.unwrap_or(usual.units),
            closures: self.closures.unwrap_or(usual.closures),
        }
    }
}

impl Semantics {
    pub(crate) const AXES: [&'static str; 6] =
        [Scope::AXIS, Pass::AXIS, Dispatch::AXIS, Reducer::AXIS, Conversion::AXIS, Closures::AXIS];

    /// The names of the values on an axis.
    pub(crate) fn choices(axis: &str) -> Vec<&'static str> {
        fn names<M: Mode>() -> Vec<&'static str> {
            M::ALL.iter().map(|mode| mode.name()).collect()
        }
        match axis {
            Scope::AXIS => names::<Scope>(),
            Pass::AXIS => names::<Pass>(),
            Dispatch::AXIS => names::<Dispatch>(),
            Conversion::AXIS => names::<Conversion>(),
            Closures::AXIS => names::<Closures>(),
            _ => names::<Reducer>(),
        }
    }

    pub(crate) fn get(self, axis: &str) -> &'static str {
        match axis {
            Scope::AXIS => self.scope.name(),
            Pass::AXIS => self.pass.name(),
            Dispatch::AXIS => self.dispatch.name(),
            Conversion::AXIS => self.units.name(),
            Closures::AXIS => self.closures.name(),
            _ => self.machine.name(),
        }
    }

    pub(crate) fn set(mut self, axis: &str, value: &str) -> Result<Semantics, UnknownName> {
        match axis {
            Scope::AXIS => self.scope = Mode::parse(value)?,
            Pass::AXIS => self.pass = Mode::parse(value)?,
            Dispatch::AXIS => self.dispatch = Mode::parse(value)?,
            Reducer::AXIS => self.machine = Mode::parse(value)?,
            Conversion::AXIS => self.units = Mode::parse(value)?,
            Closures::AXIS => self.closures = Mode::parse(value)?,
            _ => return Err(UnknownName::among("axis", axis, Self::AXES)),
        }
        Ok(self)
    }

    /// Those of [`Semantics::all_along`] that are compared unasked. Normal order has other results than the other
    /// machines by design, so it is among them only if it is chosen already.
    pub(crate) fn along(self, axis: &str) -> Vec<Semantics> {
        self.all_along(axis)
            .into_iter()
            .filter(|it| it.machine != Reducer::Normal || self.machine == Reducer::Normal)
            .collect()
    }

    /// These semantics with each value on an axis in turn.
    pub(crate) fn all_along(self, axis: &str) -> Vec<Semantics> {
        Semantics::choices(axis).into_iter().filter_map(|value| self.set(axis, value).ok()).collect()
    }

    /// Applies settings such as `scope=dynamic,pass=name`.
    pub(crate) fn with(self, settings: &str) -> Result<Semantics, SettingError> {
        settings.split(',').filter(|setting| !setting.trim().is_empty()).try_fold(self, |semantics, setting| {
            let malformed = || SettingError::Malformed(setting.trim().to_owned());
            let (axis, value) = setting.split_once('=').ok_or_else(malformed)?;
            Ok(semantics.set(axis.trim(), value.trim())?)
        })
    }

    /// One axis in words: `dynamic scope`, `call by name`.
    pub(crate) fn describe(self, axis: &str) -> String {
        match axis {
            Pass::AXIS => format!("call by {}", self.pass.name()),
            Conversion::AXIS if self.units == Conversion::Convert => "converted units".to_owned(),
            _ => format!("{} {axis}", self.get(axis)),
        }
    }
}
