package network

import (
	"bufio"
	"bytes"
	"os"
	"regexp"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/text"
)

// Options say how to read a file. The zero value goes by its content.
type Options struct {
	// Columns are an edge list's two ends and perhaps its weight, by name or by number from 1.
	Columns []string
	// Header is "yes" or "no", for a table whose first row could be either.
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

	// Format is "edges", "matrix" or "adjacency", for a table that could be more than one of them.
	Format string
	// Undirected makes every edge go both ways, whatever the file says or suggests.
	Undirected bool
	// Count gives every edge the weight 1, so that merging repeated edges counts them.
	Count bool
	// FirstRules reads a file as the first release did, mistakes included, for work that began then.
	FirstRules bool

	// Content and NodeTableContent, if they are not nil, are read in place of the two files, whose paths then only name them.
	Content, NodeTableContent []byte
}

// The values of Options.Format.
const (
	edgesFormat     = "edges"
	matrixFormat    = "matrix"
	adjacencyFormat = "adjacency"
)

func (o Options) check() error {
	switch {
	case !slices.Contains([]string{"", edgesFormat, matrixFormat, adjacencyFormat}, o.Format):
		return fault.New("--format is edges, matrix or adjacency, not %q", o.Format)
	case o.Directed && o.Undirected:
		return fault.New("give --directed or --undirected, not both")
	case o.Format != "" && o.Format != edgesFormat && o.namesColumns():
		return fault.New("--columns and --weight-attr are for edge lists, not for --format %s", o.Format)
	case o.Format == adjacencyFormat && o.Decimal != "" && o.NodeTable == "":
		return fault.New("--decimal is for weights, and an adjacency list has none")
	}
	return nil
}

func (o Options) namesColumns() bool { return o.Columns != nil || o.Weight != "" }

// describesTable reports whether an option is given that only a table has use for.
func (o Options) describesTable() bool {
	return o.Columns != nil || o.Header != "" || o.Format != "" || o.Decimal != "" && o.NodeTable == ""
}

// allowsLGL reports whether a file may be taken for LGL, which is a kind of adjacency list with no columns or header.
func (o Options) allowsLGL() bool {
	if o.FirstRules || o.namesColumns() || o.Header != "" {
		return false
	}
	return o.Format == "" || o.Format == adjacencyFormat
}

// Open reads a file, or makes the graph of a generator such as "regular:n=1000,k=3". It knows GML, GraphML,
// Pajek, Matrix Market, LGL, edge lists, adjacency lists and matrices by their content, gzipped or not.
func Open(source string, options Options) (*Graph, error) {
	if err := options.check(); err != nil {
		return nil, fault.Place(source, err)
	}
	g, err := openEdges(source, options)
	if err != nil {
		return nil, err
	}
	if err := g.complete(source, options); err != nil {
		return nil, err
	}
	return g, nil
}

// complete applies the options that hold for a graph of any origin.
func (g *Graph) complete(source string, options Options) error {
	if options.NodeTable != "" {
		if err := g.readNodeTable(options); err != nil {
			return err
		}
	}
	if err := g.checkRoomToMerge(options.Count); err != nil {
		return fault.Place(source, err)
	}
	if options.Count {
		g.countEdgesAsWeights()
	}
	return nil
}

func (g *Graph) countEdgesAsWeights() {
	if g.Weights != nil {
		g.note("--weights count passes over the graph's own weights")
	}
	g.Weights = slices.Repeat([]float64{1}, len(g.From))
	g.negativeWeight = nil
}

func openEdges(source string, options Options) (*Graph, error) {
	if IsGenerator(source) {
		if options.describesTable() || options.Weight != "" || options.Directed || options.Undirected {
			return nil, fault.At(source, "a generator takes none of the options for reading a file")
		}
		g, err := generate(source, options.Seed)
		return g, fault.Place(source, err)
	}
	if match := specPattern.FindStringSubmatch(source); match != nil && options.Content == nil {
		if _, err := os.Stat(source); err != nil {
			return nil, fault.At(source, "there is no such file or generator%s", fault.Suggest(match[1], Generators()))
		}
	}
	open := text.OpenDeclared
	if options.FirstRules {
		open = text.Open
	}
	b := newBuilder(source, options)
	file := input.File{Name: source, Content: options.Content}
	err := open(file, func(r *bufio.Reader) error { return b.watch(r, b.growth, b.read) })
	if err != nil {
		return nil, err
	}
	return b.finish()
}

// formats lists the formats that the start of a file shows for certain.
var formats = []struct {
	name    string
	pattern *regexp.Regexp
	read    func(*builder, *bufio.Reader) error
}{
	{"GraphML", regexp.MustCompile(`^\s*<([?!]|(\w+:)?graphml)`), (*builder).readGraphML},
	{"Matrix Market", regexp.MustCompile(`(?i)^\s*%%?MatrixMarket`), (*builder).readMatrixMarket},
	{"Pajek", regexp.MustCompile(`(?im)^\s*\*(vertices|network)\b`), (*builder).readPajek},
	{"GML", regexp.MustCompile(`(?i)(^|\s)graph\s*\[|^\s*Creator\s+"`), (*builder).readGML},
}

// foreignFormats are not read, though a table reader might make edges of them.
var foreignFormats = []struct {
	name    string
	pattern *regexp.Regexp
	// onceRead marks those that the first release took for edge lists.
	onceRead bool
}{
	{"XML, but not GraphML", regexp.MustCompile(`^\s*<[a-zA-Z]`), false},
	{"DOT or JSON", regexp.MustCompile(`(?i)^\s*([{\[]|(strict\s+)?(di)?graph\b[^\n{]*\s*\{)`), false},
	{"a raster, which is a map and no graph", regexp.MustCompile(`(?i)^\s*(((ncols|nrows|[xy]llc(orner|enter)|cellsize|(north|south|east|west):)[ \t,;]+[-+\d.]\S*\s+){2})`), true},
	{"UCINET's DL", regexp.MustCompile(`(?i)^\s*dl[\s,]+(n|nr|nc|format)\s*=`), true},
	{"GDF", regexp.MustCompile(`(?i)^\s*nodedef>`), true},
	{"NetworkX's multiline adjacency list", regexp.MustCompile(`(?m)^# GMT .*\n#.*\n(\S+ \d+\n)+\S+ \{`), true},
}

// read finds the format from the start of the text, and calls its reader.
func (b *builder) read(r *bufio.Reader) error {
	head, _ := r.Peek(1 << 15) // Any error returns with the next read.
	for _, style := range listStyles {
		if bytes.HasPrefix(head, []byte(style.verbatimMark)) && !b.options.FirstRules {
			return b.readVerbatimList(r, style)
		}
	}
	for _, format := range formats {
		if !format.pattern.Match(head) {
			continue
		}
		if b.options.describesTable() {
			return fault.New("--columns, --header and --decimal are for edge lists, as --format is for tables, and this is %s", format.name)
		}
		return format.read(b, r)
	}
	for _, format := range foreignFormats {
		overruled := b.options.Format == edgesFormat || format.onceRead && b.options.FirstRules
		if !overruled && format.pattern.Match(head) {
			return fault.New("this looks like %s; give GML, GraphML, Pajek, Matrix Market or a table, or --format edges if it is an edge list", format.name)
		}
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return text.ErrBinary
	}
	if b.options.allowsLGL() && isLGL(head) {
		return b.readLGL(r)
	}
	return b.readTable(r, quotesRowNames.Match(head))
}
