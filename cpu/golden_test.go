package cpu_test

import (
	"testing"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// A stream is a format: users' seeds, checkpoints and shards depend on it. These digests must never change.
func checkDigests(t *testing.T, b model.Backend, digests map[string]string) {
	t.Helper()
	for keys, want := range digests {
		if got := testkit.Result(t, b, testkit.Plan(t, keys)).Digest; got != want {
			t.Errorf("%s has the digest %s, not %s", keys, got, want)
		}
	}
}

func TestSteppedStreamsStayAsReleased(t *testing.T) {
	checkDigests(t, cputest.Tuned, map[string]string{
		"gh size=301x200 soup=true steps=100":                                                "ae2367211d84fe05",
		"gh size=90 init=I=5%,R=10% stage=random neighborhood=moore boundary=closed steps=9": "64159ffa749bca80",
		"gh graph=regular:n=200,k=3 soup=true steps=20":                                      "ff68c5488005e14a",
		"lattice disease=seirs beta=.3 sigma=.37 gamma=.2 xi=.1 size=200 init=I=1% steps=50": "4e67ce7f4eca4a4a",
		"reedfrost population=500 p=.0045 runs=10000":                                        "4ec8abf3c2412d68",
		"reedfrost population=2e9 p=1e-9 runs=100":                                           "9dfb069aaa69db53",
		"reedfrost population=100000 p=2e-5 init=I=10 individuals=true":                      "c5d59bddf9c58c53",
		"network graph=powerlaw:n=2000,exponent=2.3 beta=.4 gamma=.3 quarantine=traced quarantine-factor=.3 immunize=random immunize-share=.02 runs=100": "3ef071c9dc27a461",
		"network graph=er:n=300,m=900 beta=.4 gamma=.3 quarantine=leaky quarantine-factor=.5 source=degree=5 runs=70":                                    "03639370c5f77918",
		"network graph=ws:n=300,k=4,p=.1 beta=.4 gamma=.3 quarantine=partial quarantine-factor=.5 immunize=betweenness immunize-share=.02 runs=70":       "7a834ba2ec1e923c",
		"network graph=ba:n=300,m=2 beta=.4 gamma=.3 runs=70":                                                                                            "6bcdaf4b5de7d597",
	})
}

func TestTheFastSamplersStreamStaysAsReleased(t *testing.T) {
	checkDigests(t, cputest.Tuned, map[string]string{
		"reedfrost population=500 p=.01 runs=10000 sampler=fast":  "1aa356995c649678",
		"reedfrost population=2e9 p=1e-9 runs=10000 sampler=fast": "748b7d8b676ce094",
	})
}
