package network

import (
	"cmp"
	"hash/maphash"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/epigpu/epigpu/internal/format/text"
)

// smallNumber returns the value of an id such as 12, and otherwise -1.
func smallNumber(id string) int {
	if id == "" || len(id) > 8 || id[0] == '0' && len(id) > 1 {
		return -1
	}
	n := 0
	for i := range len(id) {
		if id[i] < '0' || id[i] > '9' {
			return -1
		}
		n = 10*n + int(id[i]-'0')
	}
	return n
}

func isDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

// withoutPointZero turns a small id such as 12.0, as data frames write it, into 12.
func withoutPointZero(id string) string {
	if n := len(id) - len(".0"); n > 0 && id[n:] == ".0" && smallNumber(id[:n]) >= 0 {
		return id[:n]
	}
	return id
}

// floatID is a number as pandas writes it (12.0), or NumPy (1.200000000000000000e+01), or R (1e+05).
var floatID = regexp.MustCompile(`^((0|[1-9]\d*)\.0|\d(\.\d+)?e\+\d\d)$`)

// plainID returns the digits of an id that is a whole number written as a float, and any other id as it is.
func plainID(id string) string {
	if !strings.HasSuffix(id, ".0") && !strings.Contains(id, "e+") || !floatID.MatchString(id) {
		return id
	}
	value, err := strconv.ParseFloat(id, 64)
	if err != nil || value != math.Trunc(value) || value >= 1<<53 {
		return id
	}
	return strconv.FormatFloat(value, 'f', 0, 64)
}

// canonical returns one spelling for all that name the same node. An accent can be part of its letter or
// follow it, and programs differ in that.
func canonical(id string) string { return norm.NFC.String(plainID(id)) }

// loose returns one spelling for names that are different nodes, but were probably meant as one: they differ
// in capitals, in spaces, or in the leading zeros that a spreadsheet drops.
func loose(name string) string {
	name = canonical(name)
	if isDigits(name) {
		return cmp.Or(strings.TrimLeft(name, "0"), "0")
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// startsLikeFormula reports whether a spreadsheet would run a cell, once any apostrophes are off its front.
func startsLikeFormula(cell string) bool {
	return text.StartsFormula(strings.TrimLeft(cell, "'"))
}

// guarded returns the CSV cell of a name. An apostrophe in front keeps a spreadsheet from running it.
func guarded(name string) string {
	if !startsLikeFormula(name) {
		return name
	}
	if _, err := text.Float(name); err == nil {
		return name // It is a signed number.
	}
	return "'" + name
}

// unguarded undoes guarded.
func unguarded(cell string) string {
	if strings.HasPrefix(cell, "'") && startsLikeFormula(cell) {
		return cell[1:]
	}
	return cell
}

// findAlike returns two ids that have the same key, if there are any.
func findAlike(ids []string, key func(string) string) (first, second string, found bool) {
	if !slices.ContainsFunc(ids, func(id string) bool { return smallNumber(id) < 0 && key(id) != id }) {
		return "", "", false
	}
	// A map of all the keys would take as long as reading the file. A Bloom filter with one hash function
	// leaves only a few suspects, and a second pass compares those.
	seed := maphash.MakeSeed()
	hashes := make([]uint64, len(ids))
	seen := make([]uint64, len(ids))
	suspects := map[uint64]string{}
	for i, id := range ids {
		hashes[i] = maphash.String(seed, key(id))
		word := &seen[hashes[i]/64%uint64(len(seen))]
		bit := uint64(1) << (hashes[i] % 64)
		if *word&bit != 0 {
			suspects[hashes[i]] = ""
		}
		*word |= bit
	}
	for i, id := range ids {
		earlier, suspect := suspects[hashes[i]]
		if earlier != "" && key(earlier) == key(id) {
			return earlier, id, true
		}
		if suspect {
			suspects[hashes[i]] = id
		}
	}
	return "", "", false
}

// noteNearMisses warns of two names that were probably meant as one. In a table, any misspelling makes a new node.
func (b *builder) noteNearMisses() {
	if !b.reserve(20 * b.Nodes) {
		return
	}
	if first, second, found := findAlike(b.IDs, loose); found {
		b.note("names that differ only in capitals, spaces or leading zeros, such as %q and %q, are different nodes; spell them alike if they are one", first, second)
	}
}

// areUnique reports whether every node has a name, and one of its own.
func areUnique(names []string) bool {
	sorted := slices.Clone(names)
	slices.Sort(sorted)
	return !slices.Contains(names, "") && len(slices.Compact(sorted)) == len(names)
}
