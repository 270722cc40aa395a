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

// These read the numbers of flags and keys, each of which may be arithmetic, such as 1/7. Numbers in tables and
// graphs are data, and go through package text alone.

// notArithmetic matches what would pass for arithmetic and is hardly meant as that: a date, or two slashes, which
// Go's parser would take for the start of a comment.
var notArithmetic = regexp.MustCompile(`^\s*(\d{4}-\d\d?-\d\d?|\d\d?/\d\d?/\d{4}|\d\d?-\d\d?-\d{4}|\d{4}/\d\d/\d\d)\s*$|/[/*]`)

func parseConstant(source string) (e Expression, ok bool) {
	e, err := Parse(source)
	return e, err == nil && len(e.names) == 0 && !notArithmetic.MatchString(source)
}

// Float returns the value of a finite number, or of arithmetic on numbers. It is what the same text gives in a
// disease file.
func Float(source string) (float64, error) {
	plain, notPlain := text.Float(source)
	if notPlain == nil {
		return plain, nil
	}
	if e, ok := parseConstant(source); ok {
		if v := e.Value(nil); !math.IsNaN(v) && !math.IsInf(v, 0) {
			return v + 0, nil // adding 0 turns -0 into 0
		}
	}
	return 0, notPlain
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

func decimal(v float64) *big.Rat {
	r, _ := new(big.Rat).SetString(text.FormatFloat(v)) // it is finite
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
	plain, notPlain := text.Int(source)
	if notPlain == nil || IsPlain(source) {
		return plain, notPlain
	}
	v, err := Exact(source)
	if err != nil || !v.IsInt() || !v.Num().IsInt64() {
		return 0, notPlain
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
