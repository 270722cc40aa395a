package network_test

import (
	"fmt"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model/network"
)

func graphML(keys, graph string) string {
	return `<graphml xmlns:y="http://www.yworks.com/xml/graphml">` + keys + "<graph>" + graph + "</graph></graphml>"
}

func declaring(encoding, one, other string) string {
	return fmt.Sprintf(`<?xml version='1.0' encoding='%s'?><graphml><graph><node id="%s"/><node id="%s"/><edge source="%[2]s" target="%[3]s"/></graph></graphml>`,
		encoding, one, other)
}

var (
	valueAndWeight = graphML(`<key id="w" for="edge" attr.name="weight"><default>2</default></key><key id="v" for="edge" attr.name="value"/>`,
		`<node id="a"/><node id="b"/><edge source="a" target="b"><data key="v">99</data></edge>`)
	drawing = graphML(`<key id="d" for="node" yfiles.type="nodegraphics"/>`,
		`<node id="n0"><data key="d"><y:ShapeNode><y:Geometry x="0" y="2"/><y:NodeLabel hasText="false"/><y:NodeLabel>Ann<y:LabelModel/>`+"\n"+
			`</y:NodeLabel></y:ShapeNode></data></node><node id="n1"><data key="d"><y:RectD X="1" Y="3"/><y:Label Text="Bob"/></data></node>`+
			`<edge source="n0" target="n1"><data key="e"><y:Label Text="knows"/></data></edge>`)
	latin2 = declaring("ISO-8859-2", "\xa3\xf3d\xbc", "b")
)

var declaredFormats = []reading{
	{valueAndWeight, plainly, "2: a-b=2", ""},
	{valueAndWeight, network.Options{Weight: "value"}, "2: a-b=99", ""},
	{graphML(`<key id="k" for="edge" attr.name="weight"/><key id="k" for="node" attr.name="label"/><key id="g" for="graph" attr.name="value"><default>x</default></key>`,
		`<node id="a"><data key="k">Ann</data></node><edge source="a" target="a"><data key="k">4</data></edge>`), plainly, "1: Ann-Ann=4", ""},
	{drawing, plainly, "2: Ann-Bob", ""},
	{latin2, plainly, "2: Łódź-b", ""},
	{declaring("cp1251", "\xcc\xe8\xf0", "b"), plainly, "2: Мир-b", ""},
	{declaring("shift_jis", "\x93\x8c\x8b\x9e", "b"), plainly, "2: 東京-b", ""},
	{declaring("ISO-8859-2", "Łódź", "b"), plainly, "2: Łódź-b", ""},
	{declaring("UTF-16", "a", "b"), plainly, "2: a-b", ""},
	{declaring("UTF-8", "1", "1.0"), plainly, "2: 1-1.0", ""},
	{declaring("UTF-8", "1.0", "1"), plainly, "2: 1.0-1", ""},
	{declaring("UTF-8", "\u00eb", "e\u0308"), plainly, "2: \u00eb-e\u0308", ""},
	{graphML("", "<node id='1'/><node id='\u00eb'/><edge source='1.0' target='e\u0308'/>"), plainly, "2: 1-ë", ""},
	{`graph [ node [ id 1 label "a&copy=1 &amp; &#x41;" ] node [ id 1.0 ] edge [ source 1 target 1.0 ] ]`, plainly, "2: a&copy=1 & A-1.0", ""},

	{"*Vertices 5 2\n1 a\n2 b\n3 x\n4 y\n5 z\n*Matrix\n1 0 1\n0 2 0\n", plainly, "5: a-x=1 a-z=1 b-y=2", ""},
	{"*Vertices 3 2\n*Matrix\n1 1\n2 2\n", plainly, "3: 1-3=1 2-3=2", "later columns"},
	{"*Vertices 2 1\n*Matrix\n0 1\n0 0\n", plainly, "2: 1>2=1", ""},
	{"*Vertices 5 2\n*Matrix\n1 0 1\n", plainly, "refused: 1 rows of 2", ""},
	{"*Vertices 3\n*Arcslist\n-1 2 -3\n2\n", plainly, "3: 1>2 1>3", ""},
	{"*Vertices 2\n*Edges\n1 -2\n", plainly, "refused: unknown node", ""},
	{"*Vertices 2\n1 \"&#34;S&#227;o&#34;\"\n*Arcs :1 \"likes\"\n1 2\n*Arcs\n2: 2 1 5\n", plainly, `2: "São">2=1 2>"São"=5`, "no weight"},
	{"*Partition sex\n*Vertices 2\n1\n2\n*Network n\n*Vertices 2\n*Edges\n1 2\n\n*Vector age\n*Vertices 2\n30\n40\n", plainly, "2: 1-2", `(?s)\*Partition.*\*Vector`},
	{"*Vertices 2\n*Edge\n1 2\n", plainly, `refused: did you mean \*edges`, ""},
	{"*Vertices 2\n1 a\n2 b\n", plainly, "2:", "no section of edges"},
	{"*Vertices 3\n1 a\n", plainly, "refused: cut off", ""},

	{"%%MatrixMarket matrix array real general\n2 2\n0\n3\n4\n0\n", plainly, "2: 2>1=3 1>2=4", ""},
	{"%%MatrixMarket matrix array integer symmetric\n3 3\n0\n1\n0\n0\n2\n0\n", plainly, "3: 2-1=1 3-2=2", ""},
	{"%%MatrixMarket matrix array real general\n2 2\n0\n3\n4\n", plainly, "refused: cut off", ""},
}

func TestDeclaredFormats(t *testing.T) { check(t, declaredFormats) }

func TestGraphMLAttributes(t *testing.T) {
	defaults := graphML(`<key id="p" for="node" attr.name="population"><default>5000</default></key><key id="c" attr.name="color"><default>red</default></key>`,
		`<node id="a"><data key="p">100</data></node><node id="b"/><node id="c"><data key="c">blue</data></node>`)
	for content, want := range map[string]string{
		defaults: "map[color:[red red blue] population:[100 5000 5000]]",
		drawing:  "map[label:[Ann Bob] x:[0 1] y:[2 3]]",
	} {
		if got := fmt.Sprint(open(t, testkit.File(t, "g", content)).Attributes); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestOtherSpellingsFindANode(t *testing.T) {
	g := open(t, testkit.File(t, "g", graphML("", `<node id="7.0"/><node id="=a"/><node id="8"/>`)))
	for name, want := range map[string]int{"7": 0, "7.0": 0, "'=a": 1, "8.000000000000000000e+00": 2} {
		if node, err := g.Find(name); err != nil || node != want {
			t.Errorf("%s is node %d, %v", name, node, err)
		}
	}
}

// Each of these graphs is what the first release made of the file.
func TestFirstRulesReadAsTheFirstRelease(t *testing.T) {
	first := network.Options{FirstRules: true}
	check(t, []reading{
		{"0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", first, "2: 0-1=1 1-0=1 1-1=0 0-0=1", ""},
		{"0 1 4\n1 0 2\n2 1 3\n3 2 4\n4 3 0\n", first, "5: 0-1=4 1-0=2 2-1=3 3-2=4 4-3=0", ""},
		{"ncols 2\nnrows 2\n10 20\n", first, "5: ncols-2 nrows-2 10-20", ""},
		{"dest,ori,weight\nA,B,10\nB,A,7\n", first, "2: A-B=10 B-A=7", ""},
		{"Source,Target,Type,Weight\na,b,Directed,2\n", first, "2: a-b=2", ""},
		{"source,target,timestamp,flow\na,b,1700000000,2\n", first, "2: a-b=1.7e+09", "."},
		{"t,i,j\n20,1,2\n", first, "2: 20-1=2", "."},
		{"\"from\" \"to\"\n\"1\" 5 6\n\"2\" 6 7\n", first, "4: 1-5=6 2-6=7", ""},
		{"Zo\u00eb,1e+05\nZoe\u0308,100000\n", first, "4: Zo\u00eb-1e+05 Zoe\u0308-100000", "."},
		{"source,target\n'=a,#flu\n#flu,bob\n", first, "2: '=a-#flu", ""},
		{valueAndWeight, first, "2: a-b=99", ""},
		{drawing, first, "2: n0-n1", ""},
		{latin2, first, "2: £ód¼-b", ""},
		{declaring("UTF-8", "1.0", "b"), first, "2: 1-b", ""},
	})
}
