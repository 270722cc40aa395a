package network

import (
	"errors"
	"html"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/epigpu/epigpu/internal/format/text"
)

// fill reads on, keeping the unread rest. It reports whether there was more.
func (r *gmlReader) fill() bool {
	if len(r.rest) > text.MaxLine {
		r.err = r.errorf(r.line, "a word or string is past the limit of %d bytes", text.MaxLine)
		return false
	}
	if size := max(1<<16, len(r.rest)); size > len(r.buffer) {
		r.buffer = make([]byte, size)
	}
	n, err := io.ReadFull(r.source, r.buffer)
	r.rest += string(r.buffer[:n])
	if n == 0 && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n > 0
}

// token returns the next token, a string with its opening quote, or "" at the end.
func (r *gmlReader) token() string {
	for {
		s := r.skipSpace(r.rest)
		r.rest = s
		end, skip := tokenEnd(s)
		if end < 0 {
			if r.fill() {
				continue
			}
			// The end of the file ends a word or a comment, but not a string.
			if s == "" || s[0] == '"' {
				return ""
			}
			end = len(s)
		}
		r.rest = s[end+skip:]
		if s[0] == '"' {
			r.line += strings.Count(s[:end], "\n")
		}
		isComment := s[0] == '#'
		if !isComment {
			return s[:end]
		}
	}
}

// skipSpace returns a text without the white space at its start, and counts the lines in that.
func (r *gmlReader) skipSpace(s string) string {
	start := 0
	for start < len(s) && s[start] <= ' ' {
		if s[start] == '\n' {
			r.line++
		}
		start++
	}
	return s[start:]
}

// tokenEnd returns where the token or comment at the start of s ends, or -1 if s does not show that, and
// how much to skip after it.
func tokenEnd(s string) (end, skip int) {
	switch {
	case s == "":
	case s[0] == '[' || s[0] == ']':
		return 1, 0
	case s[0] == '#':
		return strings.IndexByte(s, '\n'), 0
	case s[0] == '"':
		if end := strings.IndexByte(s[1:], '"'); end >= 0 {
			return end + 1, 1
		}
	default:
		for i := range len(s) {
			if c := s[i]; c <= ' ' || c == '[' || c == ']' || c == '"' {
				return i, 0
			}
		}
	}
	return -1, 0
}

// list reads the keys and values of a list, up to its closing bracket or, at depth 0, the end of the file. It calls
// onScalar with each number or string. It calls onList after each opening bracket, to read that inner list.
func (r *gmlReader) list(depth int, onScalar func(key, value string), onList func(key string) error) error {
	if depth > maxNesting {
		return r.errorf(r.line, "lists are nested past the limit of %d", maxNesting)
	}
	for {
		key := r.token()
		if depth > 0 && key == "]" {
			return nil
		}
		if depth == 0 && key == "" && r.err == nil && r.rest == "" {
			return nil
		}
		value := r.token()
		switch {
		case r.err != nil:
			return r.err
		case key != "" && !startsGMLKey(key[0]), value == "]":
			return r.errorf(r.line, "expected a key and its value, not %.40q and %.40q", key, value)
		case value == "":
			return r.errorf(r.line, "the file is cut off")
		case value == "[":
			if err := onList(key); err != nil {
				return err
			}
		case value[0] == '"':
			onScalar(key, r.unescaped(value[1:]))
		default:
			onScalar(key, value)
		}
	}
}

func startsGMLKey(c byte) bool { return c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c == '_' }

func ignoreScalar(_, _ string) {}

// skip reads past a list, and all the lists within it.
func (r *gmlReader) skip(depth int) error {
	return r.list(depth, ignoreScalar, func(string) error { return r.skip(depth + 1) })
}

var entity = regexp.MustCompile(`&(#\d+|#[xX][[:xdigit:]]+|\w+);`)

// unescaped resolves entities such as &quot; and &#227;. HTML's own rules would also change text such as
// "a&copy=1", and some characters given by number.
func (b *builder) unescaped(s string) string {
	if b.options.FirstRules || !strings.Contains(s, "&") {
		return html.UnescapeString(s)
	}
	return entity.ReplaceAllStringFunc(s, func(found string) string {
		code, err := strconv.ParseInt(strings.TrimPrefix(found[1:len(found)-1], "#"), 10, 32)
		if found[1] == '#' && err == nil && utf8.ValidRune(rune(code)) {
			return string(rune(code))
		}
		return html.UnescapeString(found)
	})
}
