package network_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model/network"
)

func open(t testing.TB, source string, columns ...string) *network.Graph {
	t.Helper()
	g, err := network.Open(source, network.Options{Columns: columns, Seed: 1})
	testkit.OK(t, err)
	return g
}

// spell lists a graph's edges by label.
func spell(g *network.Graph) string {
	var edges []string
	for i, from := range g.From {
		edges = append(edges, g.Label(int(from))+"|"+g.Label(int(g.To[i])))
		if g.Weights != nil {
			edges[i] += fmt.Sprint("|", g.Weights[i])
		}
	}
	return strings.Join(edges, " ")
}

func zipped(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(content))
	_ = w.Close()
	return packed.String()
}

const triangle = "São Paulo|Lima|1.5 Lima|Quito|2000 Quito|São Paulo|3"

var triangles = []string{
	"source,target,weight\nSão Paulo,Lima,1.5\nLima,Quito,2000\nQuito,São Paulo,3\n",
	"\ufeffFlights, May\r\n\r\nvon;nach;Anzahl\r\nS\xe3o Paulo;Lima;1,5\r\n;;\r\nLima;Quito;2.000\r\nQuito;S\xe3o Paulo;3",
	"# comment\n\"São Paulo\" Lima 1.5\nLima  Quito\t2e3\nQuito \"São Paulo\" 3\n",
	"Id,Target,Type,Source,Weight\n7,Lima,Undirected,São Paulo,1.5\n8,Quito,Undirected,Lima,\"2,000\"\n9,São Paulo,Undirected,Quito,3\n",
	zipped("São Paulo\tLima\t1.5\nLima\tQuito\t2000\nQuito\tSão Paulo\t3\n"),
	"graph [ edge [ source 5 target 6 value 1.5 ] # first\n node [ id 5 label \"S&#227;o Paulo\" graphics [ x 1 ] ] node [ id 6 label \"Lima\" ]\n" +
		"node [id 7 label \"Quito\"] edge [source 6 target 7 value 1 weight 2.0E3] edge [source 7 target 5 weight 3]]",
	`<?xml version="1.0" encoding="ISO-8859-1"?><graphml><key id="d" for="edge" attr.name="weight"><default>3</default></key><graph>` +
		"<node id=\"S\xe3o Paulo\"/><node id='Lima'/><node id='Quito'/><edge source=\"S\xe3o Paulo\" target='Lima'><data key='d'>1.5</data></edge>" +
		"<edge source='Lima' target='Quito'><data key='d'> 2000 </data></edge><edge source='Quito' target=\"S\xe3o Paulo\"/></graph></graphml>",
	"*Vertices 3\n1 \"São Paulo\" 0.1 0.2\n2 Lima\n3 \"Quito\"\n*Arcs\n*Edges\n1 2 1.5 c Blue\n2 3 2000\n3 1 3\n",
}

func TestEveryFormGivesTheSameGraph(t *testing.T) {
	for _, content := range triangles {
		if got := spell(open(t, testkit.File(t, "graph", content))); got != triangle {
			t.Errorf("%q gives %s", content, got)
		}
	}
	for content, want := range map[string]string{
		"%%MatrixMarket matrix coordinate real symmetric\n% c\n3 3 2\n2 1 .5\n3 2 -1\n": "2|1|0.5 3|2|-1",
		"0 1 {}\n1 2 {'color': 'red', 'weight': 4}\n":                                   "0|1|1 1|2|4",
		",a,b\n0,1.0,2\n1,2.0,3\n":                                                      "1|2 2|3",
		"My graph of friends\n1 2\n2 3\n":                                               "1|2 2|3",
		"1 2 0,5\n2 3 1,25\n":                                                           "1|2|0.5 2|3|1.25",
		"% bip unweighted\n1 1\n2 1\n":                                                  "1|b1 2|b1",
		"a b\n":                                                                         "a|b",
	} {
		if got := spell(open(t, testkit.File(t, "graph", content))); got != want {
			t.Errorf("%q gives %s", content, got)
		}
	}
}

func TestBadFilesNameTheirLine(t *testing.T) {
	for content, want := range map[string]string{
		"1 2 3\n2 3 4\n3 4":          "g:3: the row has 2 fields",
		"1,2,x\n2,3,4\n1,3,5":        `g:1: the weight "x" is not a number`,
		"1 2 1\n2 3 NaN\n":           "g:2: the weight NaN",
		"a;b;1,234\nb;c;2,000\n":     "1,234 on line 1 could be thousands or a fraction",
		"Who,Knows\nA,B\nB,C\nC,A\n": "could be a header or an edge",
		"graph [\nnode [ id 1 ]\nedge [ source 1\ntarget 2 ] ]":          `g:3: the edge leads to the unknown node "2"`,
		"graph [\nnode [ id 1 ]\nnode [ id 1 ] ]":                        "g:3: the node \"1\" is declared twice",
		"graph [\nnode [ id 1 ]\nnode [ label \"x":                       "g:3: the file is cut off",
		"graph [" + strings.Repeat(" a [", 99):                           "nested past the limit",
		"<graphml>" + strings.Repeat("<a>", 99):                          "nested past the limit",
		"<graphml><graph>\n<node id='a'/>":                               "g:2: not valid XML: the file is cut off",
		"*Vertices 2\n*Edges\n1 3":                                       "g:3: the edge leads to the unknown node",
		"*Vertices 99999999999":                                          "past the limit",
		"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n": "cut off after 1 of its 2",
		zipped(strings.Repeat("1 2\n", 9999))[:60]:                       "the gzip file is cut off",
		"\x89PNG\r\n\x1a\n\x00\x00":                                      "not a text file",
		"":                                                               "holds no edges",
	} {
		if _, err := network.Open(testkit.File(t, "g", content), network.Options{}); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", content, err, want)
		}
	}
}

func TestASmallFileThatUnpacksToAHugeOneIsRefused(t *testing.T) {
	testkit.Slow(t)
	content := zipped("graph [" + strings.Repeat(" ", 70<<20))
	_, err := network.Open(testkit.File(t, "g", content), network.Options{})
	wantRefusal(t, err, "past the limit")
}

func TestPublicFilesHaveTheirSizes(t *testing.T) {
	table, err := os.ReadFile(testkit.Data(t, "expected.tsv"))
	testkit.OK(t, err)
	columns := map[string][]string{"openflights-routes.dat.gz": {"3", "5"}, "sociopatterns-tij_InVS.dat": {"2", "3"}}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		name, want, _ := strings.Cut(row, "\t")
		g := open(t, testkit.Data(t, name), columns[filepath.Base(name)]...)
		if s := measure(t, g, network.Measures{}); fmt.Sprintf("%d\t%d\t%d", s.Nodes, s.Edges, s.LargestComponent) != want {
			t.Errorf("%s: %d nodes, %d edges, %d together; want %s", name, s.Nodes, s.Edges, s.LargestComponent, want)
		}
		if columns[filepath.Base(name)] != nil && !strings.Contains(fmt.Sprint(open(t, testkit.Data(t, name)).Notes), "--columns") {
			t.Errorf("%s is misread without a warning", name)
		}
	}
}

func TestOthersReadWhatWeWrite(t *testing.T) {
	testkit.Slow(t)
	g := open(t, testkit.File(t, "g.gml", `graph [ node [ id 4 label "A &amp; &quot;B&quot; <é>" pop 3000000000 ] node [ id 7 label "same" ] node [ id 9 label "same" ]
		edge [ source 4 target 7 weight 1e-7 ] edge [ source 7 target 9 weight -2.5 ] edge [ source 9 target 9 weight 4000000000 ] ]`))
	folder := t.TempDir()
	for _, name := range []string{"g.gml", "g.graphml", "g.txt", "g.csv", "g.gml.gz"} {
		var content bytes.Buffer
		_, err := g.Write(&content, name)
		testkit.OK(t, errors.Join(err, os.WriteFile(filepath.Join(folder, name), content.Bytes(), 0o600)))
		back := open(t, filepath.Join(folder, name))
		if !slices.Equal(back.IDs, g.IDs) || !slices.Equal(back.To, g.To) || !slices.Equal(back.Weights, g.Weights) {
			t.Errorf("%s comes back as %+v", name, back)
		}
	}
	printed, err := testkit.Python(t, "os, igraph, networkx as nx", `
os.chdir(sys.argv[1])
want = [("4", "7", 1e-7), ("7", "9", -2.5), ("9", "9", 4e9)]
for g in nx.read_gml("g.gml"), nx.read_graphml("g.graphml"), nx.read_weighted_edgelist("g.txt"):
    assert sorted(g.edges(data="weight")) == want, g.edges(data=True)
for g, key in (igraph.Graph.Read_GML("g.gml"), "label"), (igraph.Graph.Read_GraphML("g.graphml"), "id"), (igraph.Graph.Read_Ncol("g.txt", directed=False), "name"):
    assert [(g.vs[e.source][key], g.vs[e.target][key], e["weight"]) for e in g.es] == want
assert nx.read_gml("g.gml").nodes["4"] == {"name": 'A & "B" <é>', "pop": 3e9}
assert nx.read_graphml("g.graphml").nodes["4"] == {"label": 'A & "B" <é>', "pop": 3e9}`, folder).CombinedOutput()
	if err != nil {
		t.Errorf("%s", printed)
	}
}

func FuzzOpen(f *testing.F) {
	for _, content := range append(triangles, "%%MatrixMarket matrix coordinate real general\n2 3 1\n2 1 .5\n", "*Vertices 2\n*Matrix\n0 1\n2 0\n*Arcslist\n1 2 2") {
		f.Add([]byte(content))
	}
	for _, r := range declaredFormats {
		f.Add([]byte(r.content))
	}
	f.Fuzz(func(t *testing.T, content []byte) { checkSound(t, string(content), network.Options{}) })
}

// checkSound checks that a file is either refused as bad input, or gives a graph that can be used.
func checkSound(t *testing.T, content string, options network.Options) {
	if regexp.MustCompile(`\d{6}|\d[eE_]`).MatchString(content) {
		return // it may declare millions of nodes, which is only slow
	}
	g, err := network.Open(testkit.File(t, "g", content), options)
	if err != nil && !errors.Is(err, fault.ErrInput) {
		t.Fatalf("%v is not marked as bad input", err)
	}
	if err == nil && (g.Simple().Nodes() != g.Nodes || g.Weights != nil && len(g.Weights) != len(g.From)) {
		t.Errorf("%+v", g)
	}
}

func FuzzNodeTable(f *testing.F) {
	f.Add("name,pop,position\n0,\"1,500\",N444827 W0684941\n1,2.5,\n")
	f.Add("7;0;1,5\n8;1;2\n")
	f.Fuzz(func(t *testing.T, content string) {
		g, err := network.Open("complete:n=3", network.Options{NodeTable: testkit.File(t, "nodes", content)})
		if err == nil {
			_, _, err = g.Coordinates(nil, "")
		}
		if err != nil && !errors.Is(err, fault.ErrInput) {
			t.Error(err)
		}
	})
}

func FuzzGenerator(f *testing.F) {
	for _, spec := range []string{"regular:n=10,k=3", "er:n=9,p=.5", "er:n=9,m=36", "ba:n=9,m=2", "ws:n=9,k=4,p=1", "powerlaw:n=30,exponent=2.5,min=2", "complete:n=1", "grid:side=2", "helix:side=3", "cities:n=5"} {
		f.Add(spec)
	}
	f.Fuzz(func(t *testing.T, spec string) {
		if !network.IsGenerator(spec) || regexp.MustCompile(`\d{3}|[\d.][eE_]`).MatchString(spec) {
			return // a large graph is only slow
		}
		g, err := network.Open(spec, network.Options{})
		if err != nil && !errors.Is(err, fault.ErrInput) {
			t.Fatalf("%v is not marked as bad input", err)
		}
		if err == nil && g.Simple().Nodes() != g.Nodes {
			t.Errorf("%+v", g)
		}
	})
}
