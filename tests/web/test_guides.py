import pytest


@pytest.mark.parametrize(
    ("user", "path", "english", "russian"),
    [
        ("viewer", "/help", "Dispatcher's guide", "Руководство диспетчера"),
        ("viewer", "/maintainer/help", "Maintainer's guide", "Руководство ШН"),
        ("admin", "/help", "Administrator's guide", "Руководство администратора"),
    ],
)
def test_each_user_gets_their_guide_in_their_language(shared, user, path, english, russian):
    for language, title in (("en", english), ("ru", russian)):
        page = shared[user].get(shared.url + path, headers={"Cookie": f"lang={language}"})
        assert f"<h1>{title}</h1>" in page.text
