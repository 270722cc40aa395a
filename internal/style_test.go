package internal

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/model"
)

// comparisons returns each pair of expressions that a file tests for equality, with == or != or in a switch.
func comparisons(file *ast.File) [][2]ast.Expr {
	var pairs [][2]ast.Expr
	for node := range ast.Preorder(file) {
		switch n := node.(type) {
		case *ast.BinaryExpr:
			if n.Op == token.EQL || n.Op == token.NEQ {
				pairs = append(pairs, [2]ast.Expr{n.X, n.Y})
			}
		case *ast.SwitchStmt:
			for _, clause := range n.Body.List {
				for _, value := range clause.(*ast.CaseClause).List {
					if n.Tag != nil {
						pairs = append(pairs, [2]ast.Expr{n.Tag, value})
					}
				}
			}
		}
	}
	return pairs
}

func TestNoCodeComparesTheNameOfAModel(t *testing.T) {
	var names []string
	for _, m := range model.Models() {
		names = append(names, strconv.Quote(m.Name))
	}
	isName := func(e ast.Expr) bool {
		written := types.ExprString(e)
		return slices.Contains(names, written) || strings.HasSuffix(written, "Model.Name")
	}
	for _, s := range productSources(t) {
		for _, pair := range comparisons(s.File) {
			if isName(pair[0]) || isName(pair[1]) {
				t.Errorf("%v: ask for one of the plan's traits, or call its rule", at(pair[1]))
			}
		}
	}
}

func TestNoCodeTestsAPartOfAPlanForNil(t *testing.T) {
	parts := []string{"Cells", "Graph", "Nodes", "Cities", "Disease", "Rule"}
	for _, s := range productSources(t) {
		for _, pair := range comparisons(s.File) {
			part, isField := pair[0].(*ast.SelectorExpr)
			if !isField || types.ExprString(pair[1]) != "nil" || !slices.Contains(parts, part.Sel.Name) {
				continue
			}
			owner := strings.ToLower(types.ExprString(part.X))
			isPlan := strings.HasSuffix(owner, "plan") || owner == "p" && declaresPlanAsP(s.File)
			if isPlan && s.path != "internal/plan/plan.go" { // which defines HasDisease
				t.Errorf("%v: ask for the plan's Structure, or another of its traits", at(part))
			}
		}
	}
}

// declaresPlanAsP reports whether a file deals in plans. There, by custom, p is a plan.
func declaresPlanAsP(file *ast.File) bool {
	for node := range ast.Preorder(file) {
		if name, is := node.(*ast.Ident); is && name.Name == "Plan" {
			return true
		}
	}
	return false
}

func TestNothingRegistersItselfInInit(t *testing.T) {
	for _, s := range productSources(t) {
		if !isWithin(s.folder, "cpu") && !isWithin(s.folder, "gpu") && !isWithin(s.folder, "internal/models") && s.folder != "internal/plan" {
			continue
		}
		for _, declaration := range s.Decls {
			if function, is := declaration.(*ast.FuncDecl); is && function.Recv == nil && function.Name.Name == "init" {
				t.Errorf("%v: add a row to a table instead", at(function))
			}
		}
	}
}

func TestTheHeaderOfAnIfServesItsCondition(t *testing.T) {
	for _, s := range sources(t) {
		for node := range ast.Preorder(s.File) {
			if statement, is := node.(*ast.IfStmt); is && statement.Init != nil && !servesCondition(statement) {
				t.Errorf("%v: give this work a statement of its own", at(statement))
			}
		}
	}
}

// servesCondition reports whether the header of an if sets a variable that its condition reads.
func servesCondition(statement *ast.IfStmt) bool {
	assignment, is := statement.Init.(*ast.AssignStmt)
	if !is {
		return false
	}
	for node := range ast.Preorder(statement.Cond) {
		name, is := node.(*ast.Ident)
		if is && slices.ContainsFunc(assignment.Lhs, func(target ast.Expr) bool { return types.ExprString(target) == name.Name }) {
			return true
		}
	}
	return false
}
