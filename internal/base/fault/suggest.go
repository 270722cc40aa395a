package fault

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the choice that word is most likely a misspelling of, or "" if none is close.
//
// It compares by Levenshtein's edit distance, whatever the case of the letters. A choice is close if it is within one
// edit, plus one for every three letters of the word. Of choices that are equally close, the first wins.
func Nearest(word string, choices []string) string {
	const (
		// A word of at least minPart letters that is part of a choice counts as at most partDistance edits from it.
		minPart      = 4
		partDistance = 2
	)
	word = strings.ToLower(word)
	best := ""
	toBeat := len(word)/3 + 2
	for _, choice := range choices {
		lower := strings.ToLower(choice)
		distance := levenshtein.ComputeDistance(word, lower)
		if len(word) >= minPart && strings.Contains(lower, word) {
			distance = min(distance, partDistance)
		}
		nothingInCommon := distance >= max(len(word), len(lower))
		if distance < toBeat && !nothingInCommon {
			best = choice
			toBeat = distance
		}
	}
	return best
}

// Suggest returns the end of a message about an unknown word. It offers the nearest choice, or else lists them.
func Suggest(word string, choices []string) string {
	const maxListed = 40
	if near := Nearest(word, choices); near != "" {
		return fmt.Sprintf("; did you mean %s?", near)
	}
	if len(choices) == 0 {
		return ""
	}
	if len(choices) > maxListed {
		return "; choose from " + strings.Join(choices[:maxListed], ", ") + ", ..."
	}
	return "; choose from " + strings.Join(choices, ", ")
}
