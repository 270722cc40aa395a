package network

import (
	"bufio"
	"bytes"
	"os"
	"regexp"

	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/text"
)

// Options say how to read a file. The zero value goes by its content.
type Options struct {
	// Columns are an edge list's two ends and perhaps its weight, by name or by number from 1.
	Columns []string
	// Header is "yes" or "no", for an edge list whose first row could be either.
	Header string
	// Weight names the attribute or column of the weights.
	Weight string
	// Decimal is "point" or "comma", for numbers such as 1,234 that could be read two ways.
	Decimal string
	// Directed keeps directions that the file does not declare.
	Directed bool
	// NodeTable is the path of a table whose columns become attributes of the nodes. NodeColumn names the
	// one with their ids or labels; by default it is the one that matches best.
	NodeTable, NodeColumn string
	// Seed is for a generator.
	Seed uint64
}

// Open reads a file, or makes the graph of a generator such as "regular:n=1000,k=3". It knows GML, GraphML,
// Pajek, Matrix Market and edge lists by their content, gzipped or not.
func Open(source string, options Options) (*Graph, error) {
	g, err := openEdges(source, options)
	if err == nil && options.NodeTable != "" {
		err = g.readNodeTable(options.NodeTable, options.NodeColumn)
	}
	return g, err
}

func openEdges(source string, options Options) (*Graph, error) {
	if IsGenerator(source) {
		if options.Columns != nil || options.Header != "" || options.Weight != "" || options.Decimal != "" && options.NodeTable == "" || options.Directed {
			return nil, fault.At(source, "a generator takes none of the options for reading a file")
		}
		g, err := generate(source, options.Seed)
		return g, fault.Place(source, err)
	}
	if match := specPattern.FindStringSubmatch(source); match != nil {
		if _, err := os.Stat(source); err != nil {
			return nil, fault.At(source, "there is no such file or generator%s", fault.Suggest(match[1], Generators()))
		}
	}
	b := newBuilder(source, options)
	if err := text.Open(source, b.read); err != nil {
		return nil, err
	}
	return b.finish()
}

var formats = []struct {
	name    string
	pattern *regexp.Regexp
	read    func(*builder, *bufio.Reader) error
}{
	{"GraphML", regexp.MustCompile(`^\s*<[?!a-zA-Z]`), (*builder).readGraphML},
	{"Matrix Market", regexp.MustCompile(`(?i)^\s*%%?MatrixMarket`), (*builder).readMatrixMarket},
	{"Pajek", regexp.MustCompile(`(?im)^\s*\*(vertices|network)\b`), (*builder).readPajek},
	{"GML", regexp.MustCompile(`(?i)(^|\s)graph\s*\[|^\s*Creator\s+"`), (*builder).readGML},
	{"DOT or JSON", regexp.MustCompile(`(?i)^\s*([{\[]|(strict\s+)?(di)?graph\b[^\n{]*\s*\{)`), nil},
}

func (b *builder) read(r *bufio.Reader) error {
	head, _ := r.Peek(1 << 15) // an error returns with the next read
	for _, format := range formats {
		switch o := b.options; {
		case !format.pattern.Match(head):
		case format.read == nil:
			return fault.New("this looks like %s; save it as GML, GraphML, Pajek, Matrix Market or an edge list", format.name)
		case o.Columns != nil || o.Header != "" || o.Decimal != "" && o.NodeTable == "":
			return fault.New("--columns, --header and --decimal are for edge lists, and this is %s", format.name)
		default:
			return format.read(b, r)
		}
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return text.ErrBinary
	}
	return b.readEdgeList(text.NewTable(b.file, r))
}
