def pytest_collection_modifyitems(items):
    """The longest files go first, so that two processes finish together."""
    items.sort(key=lambda item: item.path.name not in ("test_workflow.py", "test_fast.py"))
