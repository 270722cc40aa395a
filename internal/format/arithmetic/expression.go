// Package arithmetic evaluates the values of a disease, such as "(1-d)*mu", and of flags, such as 1/7. It knows
// only + - * / and brackets, each of which IEEE 754 rounds the same way on every processor.
package arithmetic

import (
	"go/ast"
	"go/parser"
	"go/token"
	"strconv"

	"github.com/epigpu/epigpu/internal/base/fault"
)

const maxLength = 1000

// An Expression is parsed arithmetic on named parameters.
type Expression struct {
	tree  ast.Expr
	names []string
}

// Parse reads an expression. Go's own parser does the work, and anything in its tree but arithmetic is refused.
func Parse(source string) (Expression, error) {
	if len(source) > maxLength {
		return Expression{}, fault.New("the expression is past the limit of %d characters", maxLength)
	}
	tree, err := parser.ParseExpr(source)
	e := Expression{tree: tree}
	if err != nil || !e.collect(tree) {
		return Expression{}, fault.New("%q is not arithmetic: use numbers, parameters, + - * / and brackets", source)
	}
	return e, nil
}

// collect notes the names in a tree, and reports whether all of it is arithmetic.
func (e *Expression) collect(tree ast.Expr) bool {
	switch n := tree.(type) {
	case *ast.Ident:
		e.names = append(e.names, n.Name)
		return true
	case *ast.BasicLit:
		_, err := strconv.ParseFloat(n.Value, 64)
		return err == nil
	case *ast.ParenExpr:
		return e.collect(n.X)
	case *ast.UnaryExpr:
		return (n.Op == token.ADD || n.Op == token.SUB) && e.collect(n.X)
	case *ast.BinaryExpr:
		known := n.Op == token.ADD || n.Op == token.SUB || n.Op == token.MUL || n.Op == token.QUO
		return known && e.collect(n.X) && e.collect(n.Y)
	}
	return false
}

// Names returns the parameters that the expression uses.
func (e Expression) Names() []string { return e.names }

// Value evaluates the expression. A parameter that the map lacks counts as 0, so the caller checks Names first.
func (e Expression) Value(parameters map[string]float64) float64 { return value(e.tree, parameters) }

func value(tree ast.Expr, parameters map[string]float64) float64 {
	switch n := tree.(type) {
	case *ast.Ident:
		return parameters[n.Name]
	case *ast.ParenExpr:
		return value(n.X, parameters)
	case *ast.UnaryExpr:
		return apply(n.Op, 0, value(n.X, parameters))
	case *ast.BinaryExpr:
		return apply(n.Op, value(n.X, parameters), value(n.Y, parameters))
	case *ast.BasicLit:
		v, _ := strconv.ParseFloat(n.Value, 64) // Parse has checked it.
		return v
	}
	return 0
}

func apply(operator token.Token, a, b float64) float64 {
	switch operator {
	case token.ADD:
		return a + b
	case token.SUB:
		return a - b
	case token.MUL:
		return float64(a * b) // The conversion forbids a fused multiply-add.
	default:
		return a / b
	}
}
