from datetime import UTC, date, datetime, timedelta

from lxml import html

from core.web.charts import Series, line_chart


def drawn(*series):
    return html.fromstring(line_chart("<b>Gain</b>", series))


def test_a_day_is_labelled_in_dubai_time_and_values_stand_between_round_levels():
    start = datetime(2016, 7, 11, 3, 30, tzinfo=UTC)
    points = [(start, -10), (start + timedelta(hours=2), 35), (start + timedelta(hours=4), 15)]
    chart = drawn(Series("A", points, is_step=True), Series("B", points[1:2], "bad", is_dots=True))
    assert chart.xpath("//text[@class='time']/text()") == ["08:00", "09:00", "10:00", "11:00"]
    levels = ["\N{MINUS SIGN}10", "0", "10", "20", "30", "40"]
    assert chart.xpath("//text[@class='level']/text()") == levels
    assert chart.xpath("//path/@d") == ["M0.0 1000.0H500.0V100.0H1000.0V500.0"]
    assert chart.xpath("//circle[@cx='50.00%']/title/text()") == ["2016-07-11 09:30:00: 35"]
    assert not chart.xpath("//b | //*[@style]")


def test_a_long_history_is_thinned_but_keeps_its_spike():
    points = [(date(1980, 1, 1) + timedelta(days=n), 100 * (n == 7777)) for n in range(15_000)]
    (path,) = drawn(Series("A", points)).xpath("//path/@d")
    assert path.count("L") < 2500
    assert path.count(" 0.0") == 1


def test_one_point_is_a_dot_and_none_is_said():
    assert drawn(Series("A", [(date(2016, 7, 11), 0)])).xpath("//circle/@cx") == ["50.00%"]
    assert "nothing to draw" in drawn(Series("A", [])).text_content()
