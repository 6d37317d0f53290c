//! Breaks each of the verifier's rules once.

use basc_frontend::flow::{Context, Flow};
use basc_frontend::ir::verify::verify;
use basc_frontend::ir::{BlockId, End, Function, Inst, Op, Ty, Value};
use basc_frontend::lower::lower;
use basc_frontend::parse::{Settings, parse};
use basc_num::Format;
use basc_rt::{DialectId, Language};

fn check(damage: impl FnOnce(&mut Function), expected: &str) {
    let program = parse(b"10 A=A+1\n", Settings::new(Language::new(DialectId::Ibm.dialect())));
    let context = Context::alone();
    let mut unit = lower(&Flow::new(&program, &context), &context).unwrap();
    assert_eq!(verify(&unit), Ok(()));
    damage(&mut unit.functions[0]);
    let fault = verify(&unit).unwrap_err();
    assert!(fault.contains(expected), "{fault}");
}

fn sum(function: &mut Function) -> &mut Inst {
    let mut insts = function.blocks.iter_mut().flat_map(|block| &mut block.insts);
    insts.find(|inst| matches!(inst.op, Op::Arithmetic(_))).unwrap()
}

#[test]
fn a_value_is_defined_once() {
    check(|it| sum(it).result = Some(Value(0)), "defined twice");
}

#[test]
fn a_definition_comes_before_its_use() {
    check(|it| sum(it).arguments[0] = sum(it).result.unwrap(), "without its definition");
}

#[test]
fn arguments_fit_parameters() {
    check(|it| it.blocks[0].end.edges_mut()[0].arguments.push(Value(0)), "do not fit");
}

#[test]
fn operands_have_their_types() {
    let damage = |function: &mut Function| {
        let result = sum(function).result.unwrap();
        function.types[result] = Ty::Number(Format::Double);
    };
    check(damage, "wrong types");
}

#[test]
fn an_error_edge_leaves() {
    let damage = |function: &mut Function| {
        let handler: BlockId = sum(function).on_error.unwrap();
        function.blocks[handler].end = End::Jump(handler.into());
    };
    check(damage, "does not leave");
}
