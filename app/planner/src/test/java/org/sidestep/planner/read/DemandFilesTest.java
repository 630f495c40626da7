package org.sidestep.planner.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.planner.export.DemandCsv;

/** In a table of cases, ~ ends a line. */
class DemandFilesTest extends ReaderTestBase {
  private Demands demands(String text, Network network) throws IOException {
    return DemandFiles.read(
        Files.writeString(directory.resolve("d"), text.replace('~', '\n')), network, warnings::add);
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.MATCH_ANY, names = ".*DEMAND.*")
  void everyFormatGivesTheSameDemands(Sample sample) throws IOException {
    assertThat(demands(sample.text(), Sample.CITIES).all())
        .containsExactly(
            Demand.of("0", "1", 1250.5e6), Demand.of("1", "2", 20e6), Demand.of("2", "0", 750e3));
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Src,Dst,Demand_Gbps~ZÜRICH,2,0.0025 |",
        "to,from,Mbps~Bern,0,2.5 |",
        "from,to,traffic in kb/s~0,2,2500 |",
        "from,to,rate [Gbps]~0,2,2.5 Mbps |",
        "from,to,value,unit~0,2,2.5,Mb/s |",
        ",source,target,rate~17,0,2,2.5M |",
        "from,to,rate~,-,[Mbit/s]~0,2,2.5 |",
        ",0,2~,Mbps,Mbps~0,0,2.5 |",
        "Zürich Bern 2.5M |",
        "0;2;2,5M |",
        "from,to,rate~0,2,2500000~0,1,0 | read as bit/s",
        "Peak in Mbit/s~from,to,rate~0,2,2.5 | which the title names",
        "from,to,rate~0,2,1M~0,2,1M~0,2,500k | line 3, column 1: this pair came before",
        "from,to,rate~0,2,2.5M~1,1,1M~2,2,1M | line 3, column 1: demands from a node to itself",
        "from,to,rate~0,2,2.5M~Total,,2.5M | totals are skipped",
        ",Bern,Zürich~Zürich,2.5M,x~Bern,-, |",
        ",0,1,2~0,0,0,2.5M~1,0,0,0 |",
        "Mbps,0,2,Sum~0,,2.5,2.5~Sum,0,2.5,2.5 | totals are skipped",
        "to\\from,Zürich,Bern~Bern,2.5M,0 | the rows are the targets",
      })
  void listsAndMatricesComeInManyShapes(String file, String warning) throws IOException {
    assertThat(demands(file, Sample.CITIES).all()).containsExactly(Demand.of("0", "2", 2.5e6));
    assertThat(warnings).hasSize(warning == null ? 0 : 1).allMatch(said -> said.contains(warning));
  }

  @Test
  void aMatrixWithoutHeadingsFollowsTheTopology() throws IOException {
    assertThat(
            demands("0 1M 0 0~0 0 0 0~0 0 0 0~0 0 2M 0", Sample.labelled("a", "b", "c", "d")).all())
        .containsExactly(Demand.of("0", "1", 1e6), Demand.of("3", "2", 2e6));
    assertThat(warnings).singleElement().asString().contains("in the topology's order");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      value = {
        "from,to,rate~0,1,1~Zurich,1,1 | line 3, column 1: source: no node is called 'Zurich'; did you mean 'Zürich'?",
        "from,to,rate~0,1,-5M | line 2, column 3: rate: '-5M' is negative",
        "from,to,rate~0,1,NaN | line 2, column 3: rate: 'NaN' is not a rate",
        "from,to,rate~0,1,1e999 | line 2, column 3: rate: '1e999' is too large",
        "from,to,rate~0,1 | line 2, column 3: the rate is missing",
        "from,to,rate (MB/s)~0,1,5 | line 2, column 3: rate: '5 MB/s' is not a rate",
        "from;to;rate~0;1;1.250 | line 2, column 3: rate: '1.250' may be 1250 or a decimal",
        "from,to,rtae~0,1,5 | line 1, column 3: unknown column 'rtae'; did you mean 'rate'?",
        "from,to~0,1 | line 1, column 1: no column is headed 'rate'",
        ",Zürich,Genève,Berne~Bern,1,2,3 | line 1, column 4: node: no node is called 'Berne'",
        ",Zürich,Bern~Bern,1,0~Bern,2,0 | line 3, column 1: 'Bern' is in the matrix twice",
        ",Zürich,Bern~Bern,−1,0 | line 2, column 2: rate: '−1' is negative",
        "0,1,2~1,0,2~2,1,0 | line 1, column 1: this may be a list or a matrix",
        "DEMANDS 1~label src dest bw~d 0 9 5 | line 3, column 3: dest: no node is called '9'",
        "DEMANDS 2~label src dest bw~d 0 1 5 | 2 demands are announced, but 1 follow",
        "DEMANDS (~d ( Bern Oslo ) 1 5 9~) | line 2, column 4: target: no node is called 'Oslo'",
        "<network><demand><source>0</source><target>1</target>~<demandValue>-1</demandValue></demand></network> | line 2, column 14: demandValue: '-1' is negative",
        "{} | line 1, column 1: expected demands in CSV"
      })
  void aFaultIsRefusedWithItsPlaceAndCause(String file, String message) {
    assertThatThrownBy(() -> demands(file, Sample.CITIES))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith(directory.resolve("d") + ": ")
        .hasMessageContaining(message);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aLabelThatSeveralNodesHaveIsRefused() {
    assertThatThrownBy(() -> demands("from,to,rate~a,b,1", Sample.labelled("a", "b", "b")))
        .hasMessageEndingWith("2 nodes are labelled 'b'; give an id: 1, 2");
  }

  @Test
  void whatIsWrittenReadsBackAndHoldsNoFormula() throws IOException {
    List<String> ids =
        List.of(
            "=1+1", "@x", "-a", "'+b", "#c", "a,b", "a;b", "say \"hi\"", "Total", "source", "東京");
    Network.Builder network = Network.builder();
    ids.forEach(id -> network.add(Node.named(id)));
    List<Demand> all = new ArrayList<>();
    for (int i = 0; i < ids.size(); i++) {
      all.add(Demand.of(ids.get(i), ids.get((i + 1) % ids.size()), i == 0 ? 1.234 : 1e9 / i));
    }
    String csv = DemandCsv.of(Demands.of(all));
    assertThat(csv).doesNotContainPattern("(?m)(^|,)\"?[-=+@]");
    assertThat(demands(csv, network.build()).all()).isEqualTo(all);
    assertThat(warnings).isEmpty();
  }
}
