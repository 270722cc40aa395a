package model

import (
	"math/big"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/document"
)

// An Amount is a number of people, such as "20", or a percentage of the population, such as "0.5%".
type Amount string

// Of returns the number of people that the amount stands for in a population. A percentage is rounded to the
// nearest person, and a half is rounded up.
func (a Amount) Of(population int) (int, error) {
	number, isShare := strings.CutSuffix(strings.TrimSpace(string(a)), "%")
	if !isShare {
		count, err := arithmetic.Int(number)
		if err != nil || count < 0 {
			return 0, fault.New("%q is neither a count, such as 20, nor a share, such as 1%%", a)
		}
		return count, nil
	}
	// The arithmetic is in rationals, since 0.35% of 1000 is exactly 3.5, which floating point would miss.
	exact, err := arithmetic.Exact(number)
	if err != nil || exact.Sign() < 0 || exact.Cmp(big.NewRat(100, 1)) > 0 {
		return 0, fault.New("%q is not a share from 0%% to 100%%", a)
	}
	exact.Mul(exact, big.NewRat(int64(population), 100))
	exact.Add(exact, big.NewRat(1, 2))
	return int(new(big.Int).Quo(exact.Num(), exact.Denom()).Int64()), nil
}

func parseAmount(s string) (Amount, error) {
	_, err := Amount(s).Of(0)
	return Amount(strings.TrimSpace(s)), err
}

func (a Amount) document() *document.Node {
	if count, err := arithmetic.Int(string(a)); err == nil {
		return document.Int(count)
	}
	return document.Text(string(a))
}
