package plan_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

func load(t *testing.T, name, content string) edit {
	t.Helper()
	path := file(t, name, content)
	return func(s *model.Scenario) { s.Load = path }
}

func TestTheGeometryOfALattice(t *testing.T) {
	p := planOf(t, "lattice "+sir)
	equal(t, "the default", p.Setting, "on 1024x1024 cells, von-neumann, wrap")
	equal(t, "Moore, wrap and closed", []bool{p.Cells.Moore, p.Cells.Wrap, p.Cells.Legend.Closed}, []bool{false, true, false})
	equal(t, "the degree", p.MeanDegree(), 4)

	p = planOf(t, "lattice size=7x5 neighborhood=moore boundary=closed "+seir)
	equal(t, "the layout", p.Cells.Layout, planes.Layout{Width: 7, Height: 5, Depth: 2})
	equal(t, "Moore, wrap and closed", []bool{p.Cells.Moore, p.Cells.Wrap, p.Cells.Legend.Closed}, []bool{true, false, true})
	equal(t, "the degree", p.MeanDegree(), 8)
	equal(t, "the population", p.Population, 35)
	equal(t, "the rule", p.Cells.Legend.Rule, "//4")
	equal(t, "the dynamics", p.Cells.Legend.Dynamics, statefile.Dynamics{Neighborhood: model.Moore})
	equal(t, "the field", p.FieldShape(), field.Shape{Width: 7, Height: 5, Layers: 4})
}

func TestAGridOfPeopleIsAboutSquare(t *testing.T) {
	// From 65 up, the width is a multiple of 64.
	for people, size := range map[int][2]int{9: {3, 3}, 10: {4, 3}, 13: {4, 4}, 3969: {63, 63}, 4096: {64, 64}, 4097: {128, 33}, 16384: {128, 128}, 16385: {192, 86}} {
		p := planOf(t, fmt.Sprintf("reedfrost individuals=true p=.1 init=I=2,R=3 population=%d", people))
		equal(t, "the size", [2]int{p.Cells.Width, p.Cells.Height}, size)
		vacant := size[0]*size[1] - people
		equal(t, "the counts", fill(p, 0).Histogram(4), []int64{int64(people - 5), 2, 3, int64(vacant)})
		equal(t, "the last cells", cells(p, 0)[people:], slices.Repeat([]uint8{3}, vacant))
	}
	p := planOf(t, "reedfrost individuals=true p=.1 population=1000 init=I=400,R=600")
	equal(t, "with no susceptibles", fill(p, 0).Histogram(4), []int64{0, 400, 600, 32*32 - 1000})
	equal(t, "the compartments", p.CompartmentOf, []int{0, 1, 2, plan.Nobody})
	equal(t, "the rule", p.Cells.Legend.Rule, "//4")
	equal(t, "the setting", p.Setting, "among 1,000 people, one by one")
}

func TestALoadedStateGivesTheCellsAndTheSize(t *testing.T) {
	table := load(t, "cells.csv", "0,2,1\n1,0,0\n")
	p := planOf(t, "lattice "+sir, table)
	equal(t, "the size", [2]int{p.Cells.Width, p.Cells.Height}, [2]int{3, 2})
	equal(t, "the cells", cells(p, 0), []uint8{0, 2, 1, 1, 0, 0})
	refused(t, "3x2", lattice, table)
}

func TestKeysThatPlaceCellsNeedCellsToPlace(t *testing.T) {
	table := load(t, "cells.csv", "0,1\n")
	for key, value := range map[string]string{"init": "I=1", "source": "0,0", "stage": "1"} {
		refused(t, "--"+key+": this would be ignored, as --soup gives every cell its state", "gh soup=true "+key+"="+value)
		refused(t, "--"+key+": this would be ignored, as --load gives", "gh "+key+"="+value, table)
	}
	refused(t, "--stage: this would be ignored", "gh soup=true stage=1,2")
	refused(t, "--soup: this would be ignored, as --load gives", "gh soup=true", table)
}
