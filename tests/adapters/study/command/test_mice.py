"""The 32 mice of Wang et al. 2020, from their files to known answers."""

import shlex

import pytest

from studies import page_text, read


@pytest.fixture
def mice(data):
    folder = data / "mice"
    if not folder.is_dir():
        pytest.skip("WCLUST_DATA has no folder mice")
    return folder


def get_clustering(name, folder):
    return read(name, folder).query("coefficient == 'clustering'")


def test_strain_strain_by_sex_and_two_strains(study, mice):
    files = [str(mice / "*.edgelist.gz")]
    design = f"--design {shlex.quote(str(mice / 'participants.csv'))} --permutations 999"
    strain = f"{design} --effect genotype --covariate sex"

    code, stderr = study(strain, files, "strain")
    assert code == 0, stderr
    network = get_clustering("test_network.csv", "strain").iloc[0]
    assert (network["F"], network["df_effect"], network["df"]) == (pytest.approx(5.78620445), 3, 27)
    first_node = get_clustering("test_nodes.csv", "strain").query("node == 0")
    assert first_node["F"].item() == pytest.approx(17.0267505)
    assert len(get_clustering("test_pairs.csv", "strain")) == 6
    assert pytest.approx(49.23723040) in get_clustering("robustness.csv", "strain")["F"].tolist()

    assert study(f"--from strain {design} --effect genotype:sex", [], "by_sex")[0] == 0
    network = get_clustering("test_network.csv", "by_sex").iloc[0]
    assert (network["F"], network["df_effect"], network["df"]) == (pytest.approx(0.52428606), 3, 24)
    assert pytest.approx(2.64444733) in get_clustering("robustness.csv", "by_sex")["F"].tolist()

    code, stderr = study(f"{strain} --where genotype=B6,BTBR", files, "two")
    assert (code, "revers" in stderr) == (0, True), stderr
    network = get_clustering("test_network.csv", "two").iloc[0]
    assert (network["contrast"], network["subjects"]) == ("BTBR - B6", 16)
    assert network[["estimate", "ci_low", "ci_high"]].tolist() == pytest.approx(
        [0.00257939, 0.00078134, 0.00437744], abs=1e-8
    )
    t_values = get_clustering("robustness.csv", "two")["t"].round(4).tolist()
    assert {3.0992, -7.2212, 1.5160, 1.8372, 1.8375, -4.8103, -5.2498} <= set(t_values)
    assert "incomplete data" not in page_text("two")
