int born;
