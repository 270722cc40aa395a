package arithmetic

import (
	"go/ast"
	"go/token"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// The functions of this file read the numbers of flags and keys, each of which may be arithmetic, such as 1/7.
// Numbers in tables and graphs are data, and go through package text alone.

// notArithmetic matches what would pass for arithmetic and is hardly meant as that: a date, or two slashes, which
// Go's parser would take for the start of a comment.
var notArithmetic = regexp.MustCompile(`^\s*(\d{4}-\d\d?-\d\d?|\d\d?/\d\d?/\d{4}|\d\d?-\d\d?-\d{4}|\d{4}/\d\d/\d\d)\s*$|/[/*]`)

// parseConstant reads an expression that names no parameter.
func parseConstant(source string) (e Expression, ok bool) {
	e, err := Parse(source)
	return e, err == nil && len(e.names) == 0 && !notArithmetic.MatchString(source)
}

// Float returns the value of a finite number, or of arithmetic on numbers. It is what the same text gives in a
// disease file.
func Float(source string) (float64, error) {
	plain, plainErr := text.Float(source)
	if plainErr == nil {
		return plain, nil
	}
	e, ok := parseConstant(source)
	if !ok {
		return 0, plainErr
	}
	v := e.Value(nil)
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, plainErr
	}
	return v + 0, nil // Adding 0 turns -0 into 0.
}

// Exact is Float without rounding, so that seven times 1/7 is 1, and three times 0.1 is 0.3.
func Exact(source string) (*big.Rat, error) {
	v, err := Float(source)
	if err != nil {
		return nil, err
	}
	if e, ok := parseConstant(source); ok {
		if result := exact(e.tree); result != nil {
			return result, nil
		}
	}
	return decimal(v), nil
}

// decimal returns the shortest decimal that rounds to v, which is 1/10 for the float nearest to 0.1.
func decimal(v float64) *big.Rat {
	r, _ := new(big.Rat).SetString(text.FormatFloat(v)) // Any finite number parses.
	return r
}

// exact evaluates a tree that has no names. It returns nil for a division by 0.
func exact(tree ast.Expr) *big.Rat {
	switch n := tree.(type) {
	case *ast.ParenExpr:
		return exact(n.X)
	case *ast.UnaryExpr:
		return applyExactly(n.Op, new(big.Rat), exact(n.X))
	case *ast.BinaryExpr:
		return applyExactly(n.Op, exact(n.X), exact(n.Y))
	}
	return decimal(value(tree, nil))
}

func applyExactly(operator token.Token, a, b *big.Rat) *big.Rat {
	switch {
	case a == nil, b == nil, operator == token.QUO && b.Sign() == 0:
		return nil
	case operator == token.ADD:
		return a.Add(a, b)
	case operator == token.SUB:
		return a.Sub(a, b)
	case operator == token.MUL:
		return a.Mul(a, b)
	}
	return a.Quo(a, b)
}

// Int returns the value of a whole number, or of arithmetic that comes to one, such as 2*365.
func Int(source string) (int, error) {
	plain, plainErr := text.Int(source)
	if plainErr == nil || IsPlain(source) {
		return plain, plainErr
	}
	v, err := Exact(source)
	if err != nil || !v.IsInt() || !v.Num().IsInt64() {
		return 0, plainErr
	}
	return int(v.Num().Int64()), nil
}

// IsPlain reports whether a text is a number with no arithmetic.
func IsPlain(source string) bool {
	_, err := strconv.ParseFloat(strings.TrimSpace(source), 64)
	return err == nil
}

// IntIn is Int for a number from least to most.
func IntIn(source string, least, most int) (int, error) {
	n, err := Int(source)
	if err != nil || n < least || n > most {
		return 0, fault.New("%q is not a whole number from %d to %d", source, least, most)
	}
	return n, nil
}
