package network_test

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model/network"
)

// A reading is a file, and what should come of it.
type reading struct {
	content string
	options network.Options
	// want is the outline of the graph, or else a pattern of the error after "refused: ".
	want string
	// note is a pattern for the notes. If it is empty there must be none.
	note string
}

// outline gives a graph's nodes and edges, with > for a direction and - for none.
func outline(g *network.Graph) string {
	link := "-"
	if g.Directed {
		link = ">"
	}
	words := []string{fmt.Sprint(g.Nodes, ":")}
	for i, from := range g.From {
		word := g.Label(int(from)) + link + g.Label(int(g.To[i]))
		if g.Weights != nil {
			word += fmt.Sprint("=", g.Weights[i])
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func check(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		g, err := network.Open(testkit.File(t, "g", r.content), r.options)
		if refusal, refused := strings.CutPrefix(r.want, "refused: "); refused || err != nil {
			if !refused || !errors.Is(err, fault.ErrInput) || !regexp.MustCompile(refusal).MatchString(err.Error()) {
				t.Errorf("%q: got the error %v, want %s", r.content, err, r.want)
			}
			continue
		}
		if got := outline(g); got != r.want {
			t.Errorf("%q: got %s, want %s", r.content, got, r.want)
		}
		notes := strings.Join(g.Notes, "\n")
		if r.note == "" && notes != "" || !regexp.MustCompile(r.note).MatchString(notes) {
			t.Errorf("%q: the notes are %q, want %q", r.content, notes, r.note)
		}
	}
}

var (
	plainly     = network.Options{}
	asMatrix    = network.Options{Format: "matrix"}
	asEdges     = network.Options{Format: "edges"}
	asAdjacency = network.Options{Format: "adjacency"}
)

const (
	paw   = "4: 0-1 0-2 1-2 2-3"
	flows = "3: A>B=500 A>C=20 B>A=400 B>C=80 C>A=30 C>B=90"
)

var matrices = []reading{
	{"0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", plainly, paw, "matrix of 4 nodes, numbered from 0; --format edges"},
	{"4\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", plainly, paw, "--format"},
	{"0,1,2,3\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", plainly, paw, "--format"},
	{",0,1,2,3\n0,0.0,1.0,1.0,0.0\n1,1.0,0.0,1.0,0.0\n2,1.0,1.0,0.0,1.0\n3,0.0,0.0,1.0,0.0\n", plainly, paw, "--format"},
	{"0\n1 0\n1 1 0\n0 0 1 0\n", asMatrix, "4: 1-0 2-0 2-1 3-2", ""},
	{"# w x y z\n" + strings.NewReplacer("0", "0.000000000000000000e+00", "2", "2.500000000000000000e-01").Replace("0 2 0 0\n2 0 0 0\n0 0 0 2\n0 0 2 0\n"),
		plainly, "4: w-x=0.25 y-z=0.25", "--format"},
	{"900 10 0 0\n12 800 0 0\n3 4 700 0\n0 0 0 500\n", plainly, "4: 0>0=900 0>1=10 1>0=12 1>1=800 2>0=3 2>1=4 2>2=700 3>3=500", "--format"},
	{"0,1,2,3\n90,1,0,0\n1,80,0,0\n0,0,70,0\n0,0,0,60\n", plainly, "4: 0-0=90 0-1=1 1-1=80 2-2=70 3-3=60", "--format"},
	{"0 1\n1 0\n", network.Options{Format: "matrix", Directed: true}, "2: 0>1 1>0", ""},

	{",A,B,C\nA,0,500,20\nB,400,0,80\nC,30,90,0\n", plainly, flows, ""},
	{"Trips, 2020\n\nfrom/to;A;B;C\nA;-;500;20,0\nB;400;-;80\nC;30;90;\nSource: a census\n", plainly, flows, "line 7 is taken for totals or a remark"},
	{`"A" "B" "C"` + "\n\"A\" NA 500 20\n\"B\" 400 NA 80\n\"C\" 30 90 NA\n", plainly, flows, ""},
	{"\"\",\"V1\",\"V2\",\"V3\"\n\"A\",0,500,20\n\"B\",400,0,80\n\"C\",30,90,0\n", plainly, flows, "--format"},
	{"\"\",\"A\",\"B\",\"C\"\n\"1\",0,500,20\n\"2\",400,0,80\n\"3\",30,90,0\n", plainly, flows, "--format"},
	{"A,B,C\n0,500,20\n400,0,80\n30,90,0\n", plainly, flows, "--format"},
	{"A\t0\t500\t20\nB\t400\t0\t80\nC\t30\t90\t0\n", plainly, flows, "--format"},
	{"Row Labels,A,B,C,Grand Total\nA,,500,20,520\nB,400,,80,480\nC,30,90,,120\nGrand Total,430,590,100,1120\n", plainly, flows, "(?s)line 5 .* totals.*last column"},
	{"Node1,Node2,Node3\n0,1,0\n1,0,1\n0,1,0\n", plainly, "3: Node1-Node2 Node2-Node3", "--format"},
	{",Home,Work\nHome,0,3\nWork,3,0\n", plainly, "2: Home-Work=3", ""},
	{",origin,A,B,C\n0,A,0,500,20\n1,B,400,0,80\n2,C,30,90,0\n", plainly, flows, ""},
	{"code,name,A,B,C\nA,Ayr,0,500,20\nB,Bath,400,0,80\nC,Cork,30,90,0\n", plainly, flows, ""},
	{",A,B\nA,0,NaN\nB,4,0\n", plainly, "2: B-A=4", "missing entries, as on line 2"},
	{"C,B,A,name\n2,5,0,A\n8,0,4,B\n0,9,3,C\n", plainly, "5: 2-5=0 8-0=4 0-9=3", "as that of a matrix"},
	{",B,A\nA,5,0\nB,0,7\n", plainly, "2: A>B=5 B>A=7", ""},
	{"origin,B,C,D\nA,1.0,,\nB,,2.0,\nC,4.0,,3.0\n", plainly, "4: A>B=1 B>C=2 C>B=4 C>D=3", "matched by name"},
	{",New.York,X01001\nNew York,0,2\n01001,2,0\n", plainly, "2: New York-01001=2", ""},
	{",1001,1003\n1001,5,1\n1003,2,6\n", plainly, "2: 1001>1001=5 1001>1003=1 1003>1001=2 1003>1003=6", ""},
	{";a;b;c\na;FALSE;TRUE;FALSE\nb;TRUE;FALSE;TRUE\nc;FALSE;TRUE;FALSE\n", plainly, "3: a-b b-c", ""},
	{",a,b,c\na\nb,2\nc,3,4\n", plainly, "3: b-a=2 c-a=3 c-b=4", ""},
	{",a,b\na,0,9\nb,0,0\n", plainly, "2: a>b=9", ""},
	{",a,b\na,0,9\nb,0,0\n", network.Options{Undirected: true}, "2: a-b=9", ""},
	{",tea,fair,ball\nAnn,1,0,1\nBea,0,1,1\n", plainly, "5: Ann-tea Ann-ball Bea-fair Bea-ball", "--format"},

	// These stay edge lists.
	{"0,5,2\n4,0,8\n3,9,0\n", plainly, "5: 0-5=2 4-0=8 3-9=0", "could be a matrix of 3 nodes; .* --format"},
	{"0,5,2\n4,0,8\n3,9,0\n", asEdges, "5: 0-5=2 4-0=8 3-9=0", "^the weight is 0 in 1 row;.*$"},
	{"0,5,2\n4,0,8\n3,9,0\n", asMatrix, "3: 0>1=5 0>2=2 1>0=4 1>2=8 2>0=3 2>1=9", ""},
	{"1 2 1 90\n2 3 1 95\n3 4 2 97\n4 1 1 99\n", plainly, "4: 1-2=1 2-3=1 3-4=2 4-1=1", "could be a matrix"},
	{"source,target,weight\n0,1,1\n1,0,1\n1,2,0\n", plainly, "3: 0>1=1 1>0=1 1>2=0", "^the weight is 0 in 1 row;.*$"},
	{",0,1\n0,5,6\n1,6,7\n2,7,5\n", plainly, "3: 5-6 6-7 7-5", ""},

	{"0,1,1,0,1\n1,0,1,0,0\n1,1,0,1,0\n", plainly, "refused: g:3: the matrix has 3 rows and 5 columns; is the file cut off", ""},
	{",A,B,C\nA,0,5,2\nB,4,0,lots\nC,3,9,0\n", plainly, `refused: g:3: the weight "lots"`, ""},
	{",A,B\nA,0,\"1,500\"\nB,4,0\n", plainly, "refused: 1,500 on line 2 .* --decimal", ""},
	{"a,b\nb,c\n", asMatrix, "refused: this is no matrix", ""},
	{"0 1\n1 0\n", network.Options{Format: "matrix", Columns: []string{"1", "2"}}, "refused: --columns .* not for --format matrix", ""},
	{"graph [ node [ id 1 ] ]", asMatrix, "refused: --format .* this is GML", ""},
	{"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n10 20\n30 -9999\n", plainly, "refused: raster", ""},
	{"NROWS\t1\nNCOLS\t2\nXLLCENTER\t-0.5\n1 2\n", plainly, "refused: raster", ""},
	{"DL n=2 format=edgelist1\ndata:\n1 2\n", plainly, "refused: UCINET", ""},
}

func TestMatrices(t *testing.T) { check(t, matrices) }

func TestAMatrixLargerThanTheSample(t *testing.T) {
	testkit.Slow(t)
	const n = 2100
	var ring strings.Builder
	for row := range n {
		cells := []byte(strings.Repeat("0 ", n))
		cells[2*((row+1)%n)], cells[2*((row+n-1)%n)] = '1', '1'
		ring.WriteString(string(cells) + "\n")
	}
	g := open(t, testkit.File(t, "ring", ring.String()))
	if g.Nodes != n || len(g.From) != n || g.Directed {
		t.Errorf("%d nodes and %d edges, directed: %v", g.Nodes, len(g.From), g.Directed)
	}
}

var adjacencyLists = []reading{
	{"a b c\nb c\nc d e f\nd\n", plainly, "6: a-b a-c b-c c-d c-e c-f", "adjacency list.* --format"},
	{"0,1,2\n1,0,2\n2,0,1,3\n3,2\n4\n", plainly, "5: 0-1 0-2 1-2 2-3", "--format"},
	{"0,1,2,\n1,2,,\n2,3,,\n3,,,\n", plainly, paw, "--format"},
	{"0 1 4\n1 0 2\n2 1 3\n3 2 4\n4 3 0\n", plainly, "5: 0-1 0-4 1-2 2-3 4-3", "--format"},
	{"#write.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1\n1 2\n2\n3\n", plainly, "4: 0-1 1-2", ""},
	{"0: 1 2\n1: 2\n2: 3\n3:\n", plainly, paw, ""},
	{"0: 2, 1\n1: 2, 0, 3\n2: 0, 1\n3: 1\n", plainly, "4: 0-2 0-1 1-3 2-1", ""},
	{"0,1,2,3\n1,0,2,3\n2,0,1,3\n3,0,1,2\n", plainly, "4: 0-1 0-2 0-3 1-2 1-3 2-3", "adjacency list"},
	{"0: [1, 2]\n1: [0, 2]\n2: [0, 1, 3]\n3: [2]\n", plainly, paw, ""},
	{"New York: Boston, San Diego\nBoston: San Diego\n", plainly, "3: New York-Boston New York-San Diego Boston-San Diego", ""},
	{"-> ->\n", plainly, "1:", ""},
	{"a -> b\na -> c\nb -> a\n", plainly, "3: a>b a>c b>a", ""},
	{"1 2 3\n2 3 4\n3 4\n", asAdjacency, "4: 1-2 1-3 2-3 2-4 3-4", ""},
	{"node,friends\na,b,c\nb,c\nc,d,a\nd\n", plainly, "refused: g:1: .* --header yes or no", ""},
	{"node,friends\na,b,c\nb,c\nc,d\nd\n", network.Options{Header: "yes"}, "4: a-b a-c b-c c-d", "--format"},

	{"ann #flu\n#flu bob\n", asAdjacency, "refused: g:2: .* in quotes", ""},
	{"1 2 3\n2 3 4\n3 4\n", plainly, "refused: g:3: .* --format adjacency", ""},
	{"Boston Miami\nMiami Tampa\nNew York Boston\nLos Angeles San Diego\nTampa Boston\nReno Tampa\nErie Reno\n", network.Options{Header: "no"}, "refused: in quotes", ""},
	{"a,b,friend\nb,c\nc,a,kin\n", plainly, "3: a-b b-c c-a", "no weights"},
	{"#w.py\n# GMT Mon Jan  1 00:00:00 2024\n# \na 1\nb {}\nb 0\n", plainly, "refused: multiline", ""},
}

func TestAdjacencyLists(t *testing.T) { check(t, adjacencyLists) }

func TestDirection(t *testing.T) {
	const pair = "ori,dest,weight\nA,B,10\nB,A,7\nB,C,1\n"
	check(t, []reading{
		{pair, plainly, "3: A>B=10 B>A=7 B>C=1", ""},
		{pair, network.Options{Undirected: true}, "3: A-B=10 B-A=7 B-C=1", ""},
		{pair, network.Options{Undirected: true, Directed: true}, "refused: not both", ""},
		{"a b\na b\nb b\nb c\nc a\n", plainly, "3: a-b a-b b-b b-c c-a", ""},
		{"% sym unweighted\n1 2\n2 1\n", plainly, "2: 1-2 2-1", ""},
		{"Source,Target,Type,Weight\na,b,Directed,2\n", plainly, "2: a>b=2", ""},
		{"Source,Target,Type,Weight\na,b,Undirected,2\nb,a,Undirected,3\n", plainly, "2: a-b=2 b-a=3", ""},
		{"*Vertices 2\n*Arcs\n1 2\n*Edges\n2 1\n", network.Options{Undirected: true}, "2: 1-2 2-1", ""},
		{"dest,ori,weight\nB,A,5\nC,B,6\n", network.Options{Directed: true}, "3: A>B=5 B>C=6", "ori and dest"},
		{"v,u\n1,2\n", network.Options{Directed: true}, "2: 1>2", ""},
		{"w_geocode,h_geocode,S000\n20,10,5\n", network.Options{Directed: true}, "2: 10>20=5", "S000"},
		{"origin_fips,origin_county,dest_fips,dest_county,trips\n1,Ayr,2,Bath,5\n", plainly, "2: 1-2=5", "origin_fips and dest_fips"},
		{"origin,destination,distance_km,flow\nA,B,120,5\n", plainly, "2: A-B=5", "column flow"},
		{"amount,id,dest,ori\n5,1,B,A\n", network.Options{Directed: true}, "2: A>B=5", "ori and dest"},
		{"person,contact,home,work\n1,2,1,0\n", plainly, "2: 1-2=1", "column home"},
	})
	g := open(t, testkit.File(t, "g", pair))
	if traffic, simple := g.Traffic().Note, g.Simple().Note; !strings.Contains(traffic, "--undirected") || strings.Contains(simple, "direct") {
		t.Errorf("direction should be noted for traffic alone, not as %q and %q", traffic, simple)
	}
}

// log lists the contacts around a ring of people, one at each time, as a format says.
func log(people, times int, format string) string {
	var rows strings.Builder
	for time := 1; time <= times; time++ {
		fmt.Fprintf(&rows, format, time, time%people+1, (time+1)%people+1)
	}
	return rows.String()
}

func TestTimeColumns(t *testing.T) {
	check(t, []reading{
		{"source,target,timestamp\na,b,1700000000\n", plainly, "2: a-b", "timestamp holds times.*weight 1"},
		{"source,target,timestamp\na,b,1700000000\n", network.Options{Weight: "timestamp"}, "2: a-b=1.7e+09", ""},
		{"u,v,Year\n1,2,1999\n", plainly, "2: 1-2", "holds times"},
		{"1 2 1082040961\n2 3 1082155839\n", plainly, "3: 1-2 2-3", "column 3 holds times"},
		{"a,b,1700000000123\nb,c,1700000000456\n", plainly, "3: a-b b-c", "holds times"},
		{"a b 20240131\nb c 20240201\n", plainly, "3: a-b b-c", "holds times"},
		{"from,to,date,passengers\nA,B,2020-01-31,5\n", plainly, "2: A-B=5", "column passengers"},
		{"i,j,start,duration\n1,2,40,20\n", plainly, "2: 1-2=20", "column duration"},
		{"t,i,j\n20,1,2\n40,2,3\n", plainly, "3: 1-2 2-3", "the columns i and j.*--columns"},
		{"day,who,whom\n1,Ann,Bob\n", plainly, "2: Ann-Bob", "who and whom"},
		{"# timestamp,user_a,user_b\n0,5,6\n300,6,7\n", plainly, "3: 5-6 6-7", "user_a and user_b"},
		{"from,to,travel_time\na,b,12\n", plainly, "2: a-b=12", "column travel_time"},
		{"from,to,passengers\na,b,1700000000\n", plainly, "2: a-b=1.7e+09", "column passengers"},
		{"start,end,weight\n1,2,5\n", plainly, "2: 1-2=5", ""},
		{"a b 5\na b 7\nb c 9\n", network.Options{Count: true}, "3: a-b=1 a-b=1 b-c=1", ""},
	})
	for content, want := range map[string]string{
		log(12, 20, "%d,%d,%d,5\n"):           "--columns 2,3",
		log(5, 200, "%d %d %d\n"):             "--columns 2,3",
		log(4, 8, "%d\tp%d\tp%d\n"):           "--columns 2,3",
		log(3, 2, "2024-01-%02d,%d,%d\n"):     "--columns 2,3",
		log(6, 30, "%[2]d %[3]d %[1]d\n"):     "column 3 holds times",
		log(40, 30, "p%[2]d p%[3]d %[1]d\n"):  "could hold times; if so, give --columns 1,2",
		log(6, 5, "p%[2]d binds p%[3]d\n"):    "--columns 1,3",
		log(9, 9, "%[2]d %[3]d 19%02[1]d0\n"): "^$",
	} {
		if notes := strings.Join(open(t, testkit.File(t, "g", content)).Notes, "\n"); !regexp.MustCompile(want).MatchString(notes) {
			t.Errorf("%.60q: the notes are %q, want %q", content, notes, want)
		}
	}
}

func TestNamesInTables(t *testing.T) {
	check(t, []reading{
		{"Zo\u00eb Ben\nZoe\u0308 Carl\n", plainly, "3: Zoë-Ben Zoë-Carl", ""},
		{"Ben Carl\nCARL Ben\n", plainly, "3: Ben-Carl CARL-Ben", `"Carl" and "CARL"`},
		{"01000 5\n1000 5\n", plainly, "3: 01000-5 1000-5", `"01000" and "1000"`},
		{"1e+05,7\n100000,8\n", plainly, "3: 100000-7 100000-8", ""},
		{"1.000000000000000000e+00 1.200000000000000000e+01\n", plainly, "2: 1-12", ""},
		{"36061000100.0,1\n36061000100,2\n", plainly, "3: 36061000100-1 36061000100-2", ""},
		{"source,target\nann,#flu\n#flu,bob\n# a,remark\n", plainly, "3: ann-#flu #flu-bob", "#flu is a node"},
		{"source,target\nann,bob\n#bob,carl\n", plainly, "2: ann-bob", "line 3.* comments"},
		{"\"from\" \"to\" \"weight\"\n\"1\" \"a\" \"b\" 3\n\"2\" \"b\" \"c\" 4\n", plainly, "3: a-b=3 b-c=4", "names of the rows"},
		{"\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 3 4\n", plainly, "4: 1-2 2-3 3-4", "names of the rows"},
		{"source,target\n1,2,5\n2,3,4\n3,1,7\n", plainly, "3: 1-2=5 2-3=4 3-1=7", ""},
		{"source,target,weight\nhub,ann,2\n1,2,3\n2,3,4\n", plainly, "5: hub-ann=2 1-2=3 2-3=4", ""},
	})
}

func TestNodeTables(t *testing.T) {
	for _, c := range []struct{ graph, table, want string }{
		{"01000 10000\n", "id,pop\n1000,5\n10000,7\n", "no row for 01000, but one for 1000"},
		{"01000 02000\n", "id,pop\n1000,5\n2000,7\n", "none for 01000, but one for 1000"},
		{"Ayr Bath\n", "id,pop\nAYR,5\nBath,7\n", "no row for Ayr, but one for AYR"},
		{"Aberdeen Bath\n", "id,pop\nAberden,5\nBath,7\n", "but one for Aberden"},
		{"1 2\n", "id,pop\n1.0,5\n2.0,7\n", "1 [5 7]"},
		{"0 1 0 0\n1 0 0 0\n0 0 0 2\n0 0 3 0\n", "subpop,pop\n1,5\n2,6\n3,7\n4,8\n", "1 [5 6 7 8]"},
		{"0 1 0 0\n1 0 0 0\n0 0 0 2\n0 0 3 0\n", "id,pop\n3,5\n2,6\n1,7\n0,8\n", "0 [8 7 6 5]"},
	} {
		g, err := network.Open(testkit.File(t, "g", c.graph), network.Options{NodeTable: testkit.File(t, "nodes", c.table)})
		if err == nil {
			err = g.CheckRow(0)
		}
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(g.ID(0), " ", g.Attributes["pop"])
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q with %q: got %s, want %s", c.graph, c.table, got, c.want)
		}
	}
}

func FuzzTable(f *testing.F) {
	for i, r := range append(matrices, adjacencyLists...) {
		f.Add(r.content, uint8(i))
	}
	f.Fuzz(func(t *testing.T, content string, choice uint8) {
		options := network.Options{
			Format: []string{"", "edges", "matrix", "adjacency"}[choice%4],
			Header: []string{"", "yes", "no"}[choice/4%3],
			Count:  choice >= 128,
		}
		checkSound(t, content, options)
	})
}

func TestListsAsLibrariesWriteThem(t *testing.T) {
	check(t, []reading{
		{"# a\nb\nc\n# b\nc\n# d\n", plainly, "4: a-b a-c b-c", "as LGL"},
		{"# 0\n1 4\n2 5\n# 1\n2 6\n", asAdjacency, "3: 0-1=4 0-2=5 1-2=6", ""},
		{"# 2019\n1 4\n2 5\n# 2020\n2 6\n", plainly, "5: 1-4 2-5 2-6", ""},
		{"node,neighbors\n0,\"[1, 2]\"\n1,\"[0, 2]\"\n2,\"[0, 1, 3]\"\n3,[2]\n", plainly, paw, "adjacency list"},
		{"node,neighbors\na,\"b,c\"\nb,\"a,c\"\nc,\"a,b,d\"\nd,c\n", plainly, "4: a-b a-c b-c c-d", "adjacency list"},
		{"a,\"['b', 'c']\"\nb,[]\n", plainly, "3: a-b a-c", "adjacency list"},
		{"source,target\nAnn,\"Lee, Bo\"\nLee,\"Roy, Di\"\n", plainly, "4: Ann-Lee, Bo Lee-Roy, Di", ""},
		{"(0, 0);(1, 0);(0, 1)\n(0, 1);(1, 1)\n(1, 1)\n", plainly, "refused: would be cut", ""},
		{"(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", plainly, "refused: would be cut", ""},
		{"source,target,weight\na,a,0\na,b,1\na,c,0\n", plainly, "3: a-a=0 a-b=1 a-c=0", "the weight is 0 in 1 row;"},
	})
}
