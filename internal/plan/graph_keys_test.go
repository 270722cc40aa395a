package plan

import (
	"errors"
	"testing"

	"github.com/epigpu/epigpu/model"
)

func TestGraphKeysNeedAGraph(t *testing.T) {
	for key, value := range map[string]string{
		"format": "matrix", "columns": "1,2", "weight-attr": "w", "header": "yes", "decimal": "comma", "undirected": "true",
	} {
		p := &Plan{Scenario: &model.Scenario{Model: "gh"}}
		if err := errors.Join(p.CheckNoGraphKeys(), p.Scenario.Set(key, value)); err != nil {
			t.Fatal(err)
		}
		if ignored, is := errors.AsType[Ignored](p.CheckNoGraphKeys()); !is || ignored.Key != key {
			t.Errorf("%s is not refused", key)
		}
	}
}
