import pytest

from hfsp import InputError

NAMES = {
    "cp1251": [("Вал", "Резка", "Пила"), ("корпус", "сварка", "пост"), ("ШЕСТЕРНЯ", "ТОКАРНАЯ", "16К20")],
    "cp949": [("기어", "절단", "선반"), ("제품1", "공정1", "설비1"), ("브라켓", "용접", "로봇 A")],
    "gbk": [("齿轮", "车削", "车床"), ("工件1", "工序1", "机器1"), ("法兰", "打磨", "A线")],
    "cp950": [("齒輪", "車削", "車床"), ("工件1", "組裝", "機台1"), ("外殼", "噴漆", "A線")],
    "cp932": [("歯車", "切断", "旋盤"), ("シャフト", "プレス", "1号機"), ("製品A", "組み立て", "ライン")],
    "cp1250": [("Wałek", "Cięcie", "Piła"), ("Hřídel", "Řezání", "Pila"), ("Kötőelem", "Fűrészelés", "Gép")],
    "cp1252": [
        ("Gehäuse", "Schweißen", "Öfen"),
        ("Piñón", "Fundición", "Máquina"),
        ("Dør", "Skæring", "Såg"),
    ],
    "cp1253": [("Άξονας", "Κοπή", "Πριόνι"), ("γρανάζι", "βαφή", "θάλαμος"), ("Πόρτα", "Cut", "Τόρνος")],
    "cp1254": [("Dişli", "Taşlama", "Tezgâh"), ("Kapı", "Döküm", "Fırın"), ("Bağlantı", "İşleme", "Torna")],
    "cp866": [("Вал", "Резка", "Пила")],
    "koi8-r": [("Корпус", "Сварка", "Станок")],
    "cp1255": [("שולחן", "חיתוך", "מסור")],
    "cp1256": [("طاولة", "القطع", "منشار")],
    "cp874": [("เพลา", "การตัด", "เครื่องกลึง")],
}
LAYOUTS = [
    "job,stage,machine,time\n{0},{1},{2},5\n",
    "Machine;Stage;Job;Duration\r\n{2};{1};{0};5,5\r\n",
    'Order\tStep\tResource\tTime (min)\n"{0}"\t"{1}"\t"{2}"\t5\n',
]


@pytest.mark.parametrize(
    ("encoding", "names", "layout"),
    [
        (encoding, *case)
        for encoding, all_names in NAMES.items()
        for case in zip(all_names, LAYOUTS, strict=False)
    ],
)
def test_a_few_names_tell_the_code_page(encoding, names, layout, read_text):
    shop = read_text(layout.format(*names).encode(encoding))
    assert (shop.jobs[0].name, shop.stages[0].name, shop.machines[0].name) == names


def test_a_guess_is_reported_with_the_file_and_the_option(read_text, caplog):
    content = LAYOUTS[0].format(*NAMES["cp1251"][0]).encode("cp1251")
    read_text(content, encoding="cp1251")
    assert not caplog.text
    read_text(content, "orders.csv")
    assert all(word in caplog.text for word in ("orders.csv: ", "cp1251", "'Вал'", "encoding="))


def test_a_close_rival_is_named_with_what_it_gives(read_text, caplog):
    read_text(LAYOUTS[0].format("Crème", "Cut", "Saw").encode("cp1252"))
    assert "Layout(encoding='cp1250') gives 'Crčme'" in caplog.text


def test_a_wrong_encoding_is_refused_with_the_option(read_text):
    with pytest.raises(InputError, match=r"line 2: .*encoding="):
        read_text(LAYOUTS[0].format("Größe", "Cut", "Saw").encode(), encoding="ascii")
