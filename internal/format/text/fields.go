package text

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// errorCell is what a spreadsheet leaves of a failed formula. Its row is no comment.
var errorCell = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)

// isComment recognizes a line that starts with # or %, Excel's hint "sep=;", and the fence of a Markdown code block.
func isComment(line string) bool {
	if line != "" && line[0] >= '0' && line[0] <= 'Z' {
		return false // Most rows start with a digit or a capital, and need no more tests.
	}
	line = strings.TrimLeft(line, " \t")
	switch {
	case strings.HasPrefix(line, "#"):
		return !errorCell.MatchString(line)
	case strings.HasPrefix(line, "sep="):
		return len(line) == len("sep=;")
	}
	return strings.HasPrefix(line, "%") || strings.HasPrefix(line, "```")
}

// split appends the fields of a line. It reports whether every quotation mark was closed.
func split(fields []string, line string, delimiter byte, verbatim bool) (all []string, closed bool) {
	for {
		line = trimPadding(line, delimiter)
		if line == "" {
			break
		}
		var quoted string
		if line[0] == '"' {
			quoted, line, closed = unquote(line)
			if !closed {
				return fields, false
			}
		}
		end := fieldEnd(line, delimiter)
		field := line[:end]
		if quoted != "" {
			field = quoted + field
		}
		if !verbatim {
			field = strings.TrimSpace(field)
		}
		fields = append(fields, field)
		line = line[end:]
		if line != "" && line[0] == delimiter {
			line = line[1:]
		}
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields, true
}

// isVisible recognizes most of the bytes that cannot be part of white space, without decoding them.
func isVisible(b byte) bool { return b > ' ' && b < utf8.RuneSelf }

// trimPadding drops the white space before a field.
func trimPadding(line string, delimiter byte) string {
	if line == "" || isVisible(line[0]) {
		return line
	}
	return strings.TrimLeftFunc(line, func(r rune) bool {
		endsField := delimiter != spaces && r == rune(delimiter)
		return unicode.IsSpace(r) && !endsField
	})
}

// fieldEnd returns where the next delimiter is, or else the end of the line.
func fieldEnd(line string, delimiter byte) int {
	start := 0
	for start < len(line) && isVisible(line[start]) && line[start] != delimiter {
		start++
	}
	if start == len(line) || line[start] == delimiter {
		return start
	}
	var length int
	if delimiter == spaces {
		length = strings.IndexFunc(line[start:], unicode.IsSpace)
	} else {
		length = strings.IndexByte(line[start:], delimiter)
	}
	if length < 0 {
		return len(line)
	}
	return start + length
}

// unquote reads the quoted text at the start of s, in which "" stands for a quotation mark.
func unquote(s string) (content, rest string, closed bool) {
	for at := 1; at < len(s); at++ {
		if s[at] != '"' {
			continue
		}
		if at+1 == len(s) || s[at+1] != '"' {
			return strings.ReplaceAll(s[1:at], `""`, `"`), s[at+1:], true
		}
		at++
	}
	return "", "", false
}
