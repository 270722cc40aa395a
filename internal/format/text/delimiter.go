package text

import (
	"slices"
	"strings"
)

// findDelimiter picks the delimiter that divides most of the first lines. In a tie, the one less likely to be part
// of a value wins. cutOff says that head may end within a line.
func findDelimiter(head []byte, cutOff bool) byte {
	lines := firstDataLines(head, cutOff)
	best := byte(spaces)
	bestScore := 0
	for _, delimiter := range []byte("\t;,|") {
		score := delimiterScore(lines, delimiter)
		if score > bestScore {
			best = delimiter
			bestScore = score
		}
	}
	// Spaces may be part of names, so they need a clear lead over a real delimiter.
	if delimiterScore(lines, spaces) > 2*bestScore {
		return spaces
	}
	return best
}

// firstDataLines returns the whole lines at the start of a text that are neither comments nor blank rows.
func firstDataLines(head []byte, cutOff bool) []string {
	const maxLines = 200
	lines := strings.Split(string(head), "\n")
	if cutOff && len(lines) > 1 {
		lines = lines[:len(lines)-1]
	}
	lines = slices.DeleteFunc(lines, func(line string) bool { return isComment(line) || strings.Trim(line, " \t,;") == "" })
	lines = lines[:min(len(lines), maxLines)]
	for i := range lines {
		lines[i], _, _ = strings.Cut(lines[i], " {'") // The commas of a Python dictionary divide no fields.
	}
	return lines
}

// delimiterScore adds up the lines that a delimiter divides. Titles come first, so later lines weigh more.
func delimiterScore(lines []string, delimiter byte) int {
	score := 0
	for i, line := range lines {
		weight := i + 1
		fields, _ := split(nil, line, delimiter, false)
		endsInDelimiter := delimiter != spaces && len(fields) == 1 && line[len(line)-1] == delimiter
		if len(fields) > 1 || endsInDelimiter {
			score += weight
		}
		if delimiter == ',' && isSpacedNumbers(line) {
			score -= weight
		}
	}
	return score
}

// isSpacedNumbers recognizes a line such as "1 2 0,5", whose comma is a decimal one.
func isSpacedNumbers(line string) bool {
	words := strings.Fields(line)
	if len(words) < 2 || !strings.Contains(line, ",") {
		return false
	}
	for _, word := range words {
		_, err := Float(strings.Replace(word, ",", ".", 1))
		if err != nil || strings.HasPrefix(word, ",") || strings.HasSuffix(word, ",") {
			return false
		}
	}
	return true
}
