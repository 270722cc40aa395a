package network

import (
	"bufio"
	"errors"
	"html"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/epigpu/epigpu/internal/format/text"
)

// maxNesting is the limit on the depth of GML's lists and GraphML's elements.
const maxNesting = 64

// A gmlReader splits GML into words, strings and brackets.
type gmlReader struct {
	*builder
	source *bufio.Reader
	buffer []byte
	rest   string // of what has been read
	line   int
	err    error

	// These are what Write records of names that GML cannot hold.
	labelsAreIDs bool
	namesOfKeys  map[string]string
}

// Keys of the graph. The first says that the nodes' labels are their ids. The second, in front of a node's
// key, gives the name of that attribute.
const (
	labelsAreIDsKey = "labelsAreIds"
	nameOfKey       = "nameOf_"
)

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
		s, start := r.rest, 0
		for ; start < len(s) && s[start] <= ' '; start++ {
			if s[start] == '\n' {
				r.line++
			}
		}
		s = s[start:]
		end, skip := tokenEnd(s)
		r.rest = s
		if end < 0 {
			if r.fill() {
				continue
			}
			end = len(s)
			if s == "" || s[0] == '"' {
				return ""
			}
		}
		r.rest = s[end+skip:]
		if s[0] == '"' {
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
			plain(key, r.unescaped(value[1:]))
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
		graphs++
		if graphs > 1 {
			return r.errorf(r.line, "the file holds a second graph")
		}
		return r.list(1, r.describeGraph, func(key string) error {
			switch strings.ToLower(key) {
			case "node":
				return r.readNode()
			case "edge":
				return r.readEdge()
			}
			r.passOver(key)
			return r.skip(2)
		})
	})
	if err != nil {
		return err
	}
	if err := b.checkDeclared(); err != nil {
		return err
	}
	r.restoreNames()
	return nil
}

func (r *gmlReader) describeGraph(key, value string) {
	attribute, renamed := strings.CutPrefix(key, nameOfKey)
	switch {
	case key == "directed":
		r.Directed = r.Directed || value != "0"
	case key == labelsAreIDsKey:
		r.labelsAreIDs = value != "0"
	case renamed && len(r.namesOfKeys) <= maxAttributes:
		put(&r.namesOfKeys, strings.Clone(attribute), strings.Clone(value))
	case key != "multigraph" && value != "":
		r.passOver("the graph's " + key)
	}
}

// restoreNames undoes what Write did to the ids and the names of attributes, unless the file has since been
// edited so that they would collide.
func (r *gmlReader) restoreNames() {
	if labels := r.Attributes["label"]; r.labelsAreIDs && len(labels) == r.Nodes && r.reserve(16*r.Nodes) && areUnique(labels) {
		r.IDs = labels
		delete(r.Attributes, "label")
	}
	restored := map[string][]string{}
	for key, values := range r.Attributes {
		if name, renamed := r.namesOfKeys[key]; renamed {
			key = name
		}
		restored[key] = values
	}
	if len(restored) == len(r.Attributes) {
		r.Attributes = restored
	}
}

// areUnique reports whether every node has a name, and one of its own.
func areUnique(names []string) bool {
	sorted := slices.Clone(names)
	slices.Sort(sorted)
	return !slices.Contains(names, "") && len(slices.Compact(sorted)) == len(names)
}

func (r *gmlReader) readNode() error {
	pairs := make([][2]string, 0, 8)
	id, line := "", r.line
	keep := func(key, value string) {
		// NetworkX writes a list as the same key again and again, of which the last counts.
		if at := slices.IndexFunc(pairs, func(pair [2]string) bool { return pair[0] == key }); at >= 0 {
			pairs[at][1] = value
			r.passOver("all but the last " + key + " of a node")
		} else if len(pairs) <= maxAttributes+1 {
			pairs = append(pairs, [2]string{key, value})
		}
	}
	err := r.list(2, func(key, value string) {
		if key == "id" {
			id = value
		} else {
			keep(key, value)
		}
	}, func(key string) error {
		return r.list(3, func(inner, value string) {
			if key == "graphics" && (inner == "x" || inner == "y") {
				keep(inner, value)
			} else {
				r.passOver(key)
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
				weight = value
				weightLine = r.line
				rank = better
			}
		}
	}, func(key string) error {
		r.passOver(key)
		return r.skip(3)
	})
	if err != nil {
		return err
	}
	if source == "" || target == "" {
		return r.errorf(line, "the edge lacks a source or a target")
	}
	return r.edge(r.node(source, line), r.node(target, line), weight, weightLine)
}
