"""Where each downloadable file comes from, pinned to a commit, and its SHA-256."""

from typing import NamedTuple


class Source(NamedTuple):
    name: str  # the path inside the cache
    url: str
    sha256: str


_GITHUB = "https://raw.githubusercontent.com"
_PAPER = f"{_GITHUB}/HarlinLee/PSC/6a4d65d7e6a735cab46860ec48fa9967277ad6fd"
_WEIZMANN = f"{_GITHUB}/zhfe99/ctw/d814aa7b6751b33ced42cdc119c5c115a27ed570"
_PEYRACHE = f"{_GITHUB}/PeyracheLab/Class-Decoding/0d621093f5c7a50285de72aa4e470ce28634a472"
_SURIMI = f"{_GITHUB}/darwinquezada/SURIMI/d8fa76a3502b1697a5b03aa4639bf1991b0f6c3c"
_TBMODELS = f"{_GITHUB}/Z2PackDev/TBmodels/8a59c3f2f40e174e0dc9ed47bfbd6bdb63724986"

_SCANS = [f"subject{subject}_scan{scan}.mat" for subject in range(1, 9) for scan in range(1, 4)]
_SCAN_SUMS = [
    "fd1fb5c5dec80014c9c6345fe3a9fc51b59ffbc052aaedf9751d018cb165b521",
    "ff3ff3b399f5ee2a062b2a7a9acd2ee365f9432b6214425ac053ca25ed1cd4e6",
    "af7579b3474aac919762694fd83e3a1835a7224d16e29ce521575b1f3b23254f",
    "060d0081fc0c32b7e541909945bbac87b89d3cd09a1ed786a0e5375c7c58a30b",
    "cb670bf40047bce45fd06fadb513675026eb8866135cf8a6c4043c49dfb8d222",
    "f13883d17b118a187ace9bf2c7ed12f7b3f39a9035e42a0593204f4e9fdb309c",
    "2aa8be4cb24e54f6d899c5cfff578e920ccc5ddbd5cb31e22e5c95cd170341ed",
    "21f0b51f58cf830be3da85d95863c51acd63f8104d7a100322795870d86d44a4",
    "99c9255d07edd27744cfdcf2bca78b407f76f9fc0789f27b9349913bfe2ecb7b",
    "9db155f5974f5abe560027cb98442790c502f17f5a823f29301ccdb9d6219dfc",
    "ca34b582f8c3a45438981bdd1c86d6143d866017df0f8ef5d9c7971f9b923d84",
    "fe871f71bc8292cb1359340f9017da65aff0729ec9e619d6ca5dc130adb9afc5",
    "a9cbc6bb559ac60a5d0cf5fcef804e84cc38b5c96a11a2260fe9be23fb54e7df",
    "6f73d85b1db44503b8886872d355c052f1f2aabdb420d3507515607252584718",
    "f0e8a1d7f2dd5c3124a1ae4fd3b20eebee10b9cbe4d47f2ba9e957c4dc6d2625",
    "a52f941ce0d02e7cf3a0b38011928256618ca774fb0b2d4714cbdf8010506316",
    "04b320d67c6d977b88700bee9b07eb4f0ac54dd21ca7dd9117a2824362ca4436",
    "2651a36790571ade7dc98641dce925f462bf29cdca52af41e70f0956f05941b8",
    "956787c7e158218632366d47786e147649e500b03e66e53dd72b485bb525984d",
    "f62680e5815615583a8236256de96293f45777fc4632301d727dbad9124152fe",
    "a6aed1624a65c92a9bd7ff568b57e2e9da78436d140e00112da32721f10b9800",
    "a48cb3af75359d8bc9c60374fa8cf7daf8316520ebcdc921ea5243859bc18387",
    "6f9cc662fe29bd0b92227cb46a3c1184b8b295570ef09291258573063a975a4a",
    "79c3ba0b9e1d65a2c5ced15bd348b44097450cab257bb22e0b4d66470a2989ee",
]

SOURCES = {
    "connectomes": [
        Source(f"muldoon2016/{scan}", f"{_PAPER}/experiments/connectivity_matrices/{scan}", sha256)
        for scan, sha256 in zip(_SCANS, _SCAN_SUMS, strict=True)
    ],
    "weizmann": [
        Source(
            "weizmann/mask.mat",
            f"{_WEIZMANN}/data/wei/mask.mat",
            "18f56d86f1237f76933d6d10628399880a3be11e44079be836a750791bac8642",
        )
    ],
    "papers_walk": [
        Source(
            "lee2023/walk.h5",
            f"{_PAPER}/experiments/neuron/100_neurons_13k_steps_nonuniform_half_random_walk.h5",
            "d769461915b8b2dac58d573e452eae8b2d50331ab96280e750900d87ae3af4a4",
        ),
        Source(
            "lee2023/neurons.h5",
            f"{_PAPER}/experiments/neuron/neurons.h5",
            "0c9c39df0f95de0ae8d3e41942c458d030faf7b3fe7cfc2c29f4bd000a153514",
        ),
    ],
    "head_direction": [
        Source(
            "peyrache2015/dataHD.mat",
            f"{_PEYRACHE}/dataHD.mat",
            "4cadf140878e97587631dd343b6a861329e89e9e9d59a7b6a10f23c1d162e62e",
        )
    ],
    "wifi": [
        Source(
            "wifi/UJI1.mat",
            f"{_SURIMI}/original_datasets/UJI1.mat",
            "ff4f626dc71187097eefb44c8926c62ecf2789678cf90e3c71b9120962b5d822",
        ),
        Source(
            "wifi/TUT1.mat",
            f"{_SURIMI}/original_datasets/TUT1.mat",
            "c670b388b58404016da727dcbda442d1a8d8a6a136e832fdd650cc2ddd710f15",
        ),
    ],
    "silicon": [
        Source(
            "silicon/silicon_hr.dat",
            f"{_TBMODELS}/tests/samples/silicon_hr.dat",
            "0913ea96aec6bf310ffeda10ed60408bda05a048bf9d87ad8726f1fbb60dfc66",
        ),
        Source(
            "silicon/silicon_centres.xyz",
            f"{_TBMODELS}/tests/samples/silicon_centres.xyz",
            "0e8b2fad04242af264e417a90379d6cf41543b9d96a5b990e2a278e27691baba",
        ),
    ],
}
