package network

import (
	"bufio"
	"errors"
	"html"
	"io"
	"strings"

	"github.com/epigpu/epigpu/internal/text"
)

// maxNesting is the limit on the depth of GML's lists and GraphML's elements.
const maxNesting = 64

// A gmlReader splits GML into words, strings and brackets.
type gmlReader struct {
	*builder
	source *bufio.Reader
	rest   string // of what has been read
	line   int
	err    error
}

// fill reads on, keeping the unread rest. It reports whether there was more.
func (r *gmlReader) fill() bool {
	if len(r.rest) > text.MaxLine {
		r.err = r.errorf(r.line, "a word or string is past the limit of %d bytes", text.MaxLine)
		return false
	}
	more := make([]byte, max(1<<16, len(r.rest)))
	n, err := io.ReadFull(r.source, more)
	if r.rest += string(more[:n]); n == 0 && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n > 0
}

// token returns the next token, a string with its opening quote, or "" at the end.
func (r *gmlReader) token() string {
	for {
		s, start := r.rest, 0
		for ; start < len(s) && s[start] <= ' '; start++ {
			if s[start] == '\n' {
				r.line++
			}
		}
		s = s[start:]
		end, skip := tokenEnd(s)
		if r.rest = s; end < 0 {
			if r.fill() {
				continue
			}
			if end = len(s); s == "" || s[0] == '"' {
				return ""
			}
		}
		if r.rest = s[end+skip:]; s[0] == '"' {
			r.line += strings.Count(s[:end], "\n")
		}
		if s[0] != '#' {
			return s[:end]
		}
	}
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

// list reads the pairs of a list, up to its bracket or, at depth 0, the end. It calls inner to read a
// value that is a list, and plain with any other.
func (r *gmlReader) list(depth int, plain func(key, value string), inner func(key string) error) error {
	if depth > maxNesting {
		return r.errorf(r.line, "lists are nested past the limit of %d", maxNesting)
	}
	for {
		key := r.token()
		if key == "]" && depth > 0 || key == "" && depth == 0 && r.err == nil && r.rest == "" {
			return nil
		}
		switch value := r.token(); {
		case r.err != nil:
			return r.err
		case key != "" && key[0] != '_' && (key[0]|' ' < 'a' || key[0]|' ' > 'z') || value == "]":
			return r.errorf(r.line, "expected a key and its value, not %.40q and %.40q", key, value)
		case value == "":
			return r.errorf(r.line, "the file is cut off")
		case value == "[":
			if err := inner(key); err != nil {
				return err
			}
		case value[0] == '"':
			plain(key, html.UnescapeString(value[1:]))
		default:
			plain(key, value)
		}
	}
}

func (r *gmlReader) skip(depth int) error {
	return r.list(depth, func(_, _ string) {}, func(string) error { return r.skip(depth + 1) })
}

func (b *builder) readGML(source *bufio.Reader) error {
	r, graphs := &gmlReader{builder: b, source: source, line: 1}, 0
	err := r.list(0, func(_, _ string) {}, func(key string) error {
		if !strings.EqualFold(key, "graph") {
			return r.skip(1)
		}
		if graphs++; graphs > 1 {
			return r.errorf(r.line, "the file holds a second graph")
		}
		return r.list(1, func(key, value string) { b.Directed = b.Directed || key == "directed" && value != "0" }, func(key string) error {
			switch strings.ToLower(key) {
			case "node":
				return r.readNode()
			case "edge":
				return r.readEdge()
			}
			return r.skip(2)
		})
	})
	if err != nil {
		return err
	}
	return b.checkDeclared()
}

func (r *gmlReader) readNode() error {
	var pairs [][2]string
	id, line := "", r.line
	err := r.list(2, func(key, value string) {
		if key == "id" {
			id = value
		} else if len(pairs) < maxAttributes {
			pairs = append(pairs, [2]string{key, value})
		}
	}, func(key string) error {
		return r.list(3, func(inner, value string) {
			if key == "graphics" && (inner == "x" || inner == "y") && len(pairs) < maxAttributes {
				pairs = append(pairs, [2]string{inner, value})
			}
		}, func(string) error { return r.skip(4) })
	})
	if err != nil {
		return err
	}
	if id == "" {
		return r.errorf(line, "the node has no id")
	}
	node, err := r.declare(id, line)
	for _, pair := range pairs {
		r.attribute(node, strings.Clone(pair[0]), pair[1])
	}
	return err
}

func (r *gmlReader) readEdge() error {
	var source, target, weight string
	line, weightLine, rank := r.line, r.line, 0
	err := r.list(2, func(key, value string) {
		switch key {
		case "source":
			source, line = value, r.line
		case "target":
			target = value
		default:
			if better := r.weightRank(key); better > rank {
				weight, weightLine, rank = value, r.line, better
			}
		}
	}, func(string) error { return r.skip(3) })
	if err != nil {
		return err
	}
	if source == "" || target == "" {
		return r.errorf(line, "the edge lacks a source or a target")
	}
	return r.edge(r.node(source, line), r.node(target, line), weight, weightLine)
}
