package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// mutant is one small change to the source. Its number is its index plus 1.
type mutant struct {
	position token.Position
	operator string
	change   string
}

// edit replaces the bytes from start to end. Most only insert.
type edit struct {
	start, end int
	text       string
}

// instrumenter rewrites source so that every mutant is in it, behind a switch.
// It adds no lines, so positions in a panic stay true.
type instrumenter struct {
	files   *token.FileSet
	info    *types.Info
	mutants []mutant

	source []byte
	edits  []edit
	// closers are the edits that end what the node being entered has opened.
	closers []edit
}

// swaps are the binary operators that become a call of a switch.
var swaps = map[token.Token]struct{ operator, call, becomes string }{
	token.ADD: {"arithmetic", "mutAdd", "-"},
	token.SUB: {"arithmetic", "mutSub", "+"},
	token.MUL: {"arithmetic", "mutMul", "/"},
	token.QUO: {"arithmetic", "mutDiv", "*"},
	token.LSS: {"boundary", "mutLess", "<="},
	token.LEQ: {"boundary", "mutAtMost", "<"},
	token.GTR: {"boundary", "mutGreater", ">="},
	token.GEQ: {"boundary", "mutAtLeast", ">"},
}

func (in *instrumenter) rewrite(file *ast.File, source []byte) []byte {
	in.source, in.edits = source, nil
	in.visit(file, nil)

	// Edits at one offset are already in order: openers from the outside in,
	// closers from the inside out.
	slices.SortStableFunc(in.edits, func(a, b edit) int { return cmp.Compare(a.start, b.start) })
	var out []byte
	done := 0
	for _, e := range in.edits {
		out = append(append(out, source[done:e.start]...), e.text...)
		done = e.end
	}
	return append(out, source[done:]...)
}

func (in *instrumenter) visit(node, parent ast.Node) {
	if leftAlone(node, parent, in.info) {
		return
	}
	in.closers = nil
	descend := true
	switch n := node.(type) {
	case ast.Expr:
		descend = in.expression(n, parent)
	case ast.Stmt:
		in.statement(n, parent)
	}
	closers := in.closers

	ast.Inspect(node, func(child ast.Node) bool {
		if descend && child != nil && child != node {
			in.visit(child, node)
		}
		return child == node
	})
	slices.Reverse(closers)
	in.edits = append(in.edits, closers...)
}

// leftAlone is true where Go needs a constant, or a change could not be seen.
func leftAlone(node, parent ast.Node, info *types.Info) bool {
	switch p := parent.(type) {
	case *ast.GenDecl:
		return p.Tok != token.VAR
	case *ast.ArrayType:
		return true
	case *ast.KeyValueExpr:
		return node == p.Key
	case *ast.CallExpr:
		return len(p.Args) > 0 && node == p.Args[len(p.Args)-1] && lastArgumentIsUnseen(p, info)
	}
	return false
}

// lastArgumentIsUnseen is true where one more could never fail a test: a
// slice's capacity, and the sign of a positive infinity.
func lastArgumentIsUnseen(call *ast.CallExpr, info *types.Info) bool {
	if function := types.ExprString(call.Fun); function == "math.Inf" || function == "math.IsInf" {
		return types.ExprString(call.Args[len(call.Args)-1]) == "1"
	}
	return builtin(call, info) == "make" && len(call.Args) == 3
}

func builtin(call *ast.CallExpr, info *types.Info) string {
	if name, ok := call.Fun.(*ast.Ident); ok && info.Types[name].IsBuiltin() {
		return name.Name
	}
	return ""
}

func (in *instrumenter) statement(s ast.Stmt, parent ast.Node) {
	switch parent.(type) {
	case *ast.BlockStmt, *ast.CaseClause:
	default:
		return
	}
	removable := false
	switch s := s.(type) {
	case *ast.AssignStmt:
		removable = s.Tok != token.DEFINE
	case *ast.IncDecStmt:
		removable = true
	case *ast.BranchStmt:
		removable = s.Tok == token.BREAK || s.Tok == token.CONTINUE
	case *ast.ExprStmt:
		call, ok := s.X.(*ast.CallExpr)
		removable = ok && builtin(call, in.info) != "panic"
	}
	if removable {
		id := in.add(s.Pos(), "statement", in.quote(s)+" removed")
		in.wrap(s, fmt.Sprintf("if mutKeep(%d) { ", id), " }")
	}
}

// expression reports whether the parts of e may be mutated too.
func (in *instrumenter) expression(e ast.Expr, parent ast.Node) bool {
	if in.info.Types[e].Value != nil {
		in.constant(e)
		return false
	}
	in.condition(e, parent)
	switch e := e.(type) {
	case *ast.BinaryExpr:
		in.binary(e)
	case *ast.UnaryExpr:
		switch e.Op {
		case token.NOT:
			in.call(e, "negation", "mutFlip", "negated")
		case token.SUB:
			id := in.add(e.Pos(), "arithmetic", in.quote(e)+" loses its sign")
			in.edits = append(in.edits, in.replace(e.Pos(), e.X.Pos(), fmt.Sprintf("mutNegate(%d, ", id)))
			in.closers = append(in.closers, in.replace(e.End(), e.End(), ")"))
		default:
		}
	case *ast.CallExpr:
		if name := builtin(e, in.info); (name == "min" || name == "max") && len(e.Args) == 2 {
			id := in.add(e.Pos(), "min-max", in.quote(e)+" takes the other")
			in.edits = append(in.edits, in.replace(e.Pos(), e.Lparen+1, fmt.Sprintf("mutM%s(%d, ", name[1:], id)))
		}
	}
	return true
}

// constant leaves named types alone: they are enumerations, not quantities.
func (in *instrumenter) constant(e ast.Expr) {
	basic, ok := in.info.TypeOf(e).(*types.Basic)
	switch {
	case !ok:
	case basic.Info()&types.IsBoolean != 0:
		in.call(e, "constant", "mutFlip", "negated")
	case basic.Info()&types.IsNumeric != 0 && basic.Info()&types.IsUntyped == 0:
		in.call(e, "constant", "mutNext["+basic.Name()+"]", "plus 1")
	}
}

// condition forces a whole condition both ways, and drops an operand of && or ||.
func (in *instrumenter) condition(e ast.Expr, parent ast.Node) {
	switch p := parent.(type) {
	case *ast.IfStmt:
		in.call(e, "condition", "mutTrue", "always true")
		in.call(e, "condition", "mutFalse", "always false")
	case *ast.BinaryExpr:
		switch p.Op {
		case token.LAND:
			in.call(e, "condition", "mutTrue", "always true")
		case token.LOR:
			in.call(e, "condition", "mutFalse", "always false")
		default:
		}
	}
}

func (in *instrumenter) binary(e *ast.BinaryExpr) {
	swap, swapped := swaps[e.Op]
	if e.Op == token.EQL || e.Op == token.NEQ || swap.operator == "boundary" {
		in.call(e, "negation", "mutFlip", "negated")
	}
	if basic, ok := in.info.TypeOf(e.X).Underlying().(*types.Basic); !swapped || !ok || basic.Info()&types.IsNumeric == 0 {
		return
	}
	id := in.add(e.OpPos, swap.operator, fmt.Sprintf("%s: %s becomes %s", in.quote(e), e.Op, swap.becomes))
	in.wrap(e, fmt.Sprintf("%s(%d, ", swap.call, id), ")")
	in.closers = append(in.closers, in.replace(e.OpPos, e.OpPos+token.Pos(len(e.Op.String())), ","))
}

// call passes the value of e through a switch.
func (in *instrumenter) call(e ast.Expr, operator, function, change string) {
	id := in.add(e.Pos(), operator, in.quote(e)+" "+change)
	in.wrap(e, fmt.Sprintf(" %s(%d, ", function, id), ")")
}

func (in *instrumenter) wrap(node ast.Node, before, after string) {
	in.edits = append(in.edits, in.replace(node.Pos(), node.Pos(), before))
	in.closers = append(in.closers, in.replace(node.End(), node.End(), after))
}

func (in *instrumenter) replace(start, end token.Pos, text string) edit {
	return edit{in.files.Position(start).Offset, in.files.Position(end).Offset, text}
}

func (in *instrumenter) add(at token.Pos, operator, change string) int {
	in.mutants = append(in.mutants, mutant{in.files.Position(at), operator, change})
	return len(in.mutants)
}

func (in *instrumenter) quote(node ast.Node) string {
	span := in.replace(node.Pos(), node.End(), "")
	return fmt.Sprintf("`%.90s`", strings.Join(strings.Fields(string(in.source[span.start:span.end])), " "))
}
