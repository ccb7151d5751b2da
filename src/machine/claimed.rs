//! Builds the value and the memory that a claim writes, so that they can be compared with a run's.

use super::{Addr, Env, Keep, Machine, Slot, Thunk, Value};
use crate::lang::{ClaimedResult, Written};
use crate::syntax::{BinderId, Kind, NodeId, nested};
use std::rc::Rc;

impl Machine {
    /// A machine whose first cells are the claim's addresses, and the claim's value. A cell is unset if the claim does
    /// not say what it holds.
    pub fn of_claim(&self, claim: &ClaimedResult) -> (Machine, Value) {
        let mut machine = Machine::blank(self.program.clone(), self.semantics);
        for _ in 0..claim.addresses {
            machine.state.store.reserve();
        }
        for (address, content) in &claim.memory {
            let content = machine.build(content);
            machine.state.store.write(Addr(*address), content);
        }
        let value = machine.build(&claim.value);
        (machine, value)
    }

    fn build(&mut self, written: &Written) -> Value {
        match written {
            Written::Address(address) => Value::Box(Addr(*address)),
            Written::Constant(node) => self.literal(*node, Env::default()),
            Written::Closure(function, bindings) => {
                let env = self.build_env(bindings);
                self.literal(*function, env)
            }
            Written::Thunk(node, bindings) => {
                Value::Thunk(Rc::new(Thunk { node: *node, env: self.build_env(bindings), keep: Keep::Nowhere }))
            }
        }
    }

    /// A file's rules have no say in what a written value is, so only a function with a default is evaluated.
    fn literal(&mut self, node: NodeId, env: Env) -> Value {
        match &self.tree()[node] {
            Kind::Int(n) => Value::Int(*n),
            Kind::Number(number) => Value::Number(number.clone()),
            Kind::Bool(truth) => Value::Bool(*truth),
            Kind::Function(function) if function.default.is_none() => Value::Closure(node, env),
            _ => {
                self.state.thread.env = env;
                *self = self.probe(self.program.clone(), node, Machine::PROBE_STEPS);
                self.result().cloned().unwrap_or_default()
            }
        }
    }

    /// Where variables have cells, `[y ↦ 1]` stands for a cell that holds 1.
    fn build_env(&mut self, bindings: &[(BinderId, Written)]) -> Env {
        let mut env = Env::default();
        for (binder, written) in bindings {
            let slot = match nested(|| self.build(written)) {
                address @ Value::Box(_) => Slot::Value(address),
                value if self.facts().cells => Slot::Cell(self.state.store.allocate(Some(*binder), value)),
                value => Slot::Value(value),
            };
            let id = self.rules().new_env();
            env = env.bind(id, self.tree()[*binder].name, *binder, slot);
        }
        env
    }
}
