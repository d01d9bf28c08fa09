from qcsite.demo.tower import Tower


def add(tower: Tower) -> None:
    pass
